"""Keeps raised text apart from its neighbours, so that $500 with a footnote does not read $5001."""

RAISED = str.maketrans("0123456789+-()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾")


def raised(text: str) -> str:
    return text.translate(RAISED)
