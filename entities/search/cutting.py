from collections.abc import Iterator

PASSAGE_SIZE = 1_000
# Best first.
BREAKS = ("\n\n", ". ", "。", "\n", " ")


def cut_into_passages(text: str, size: int = PASSAGE_SIZE) -> Iterator[str]:
    """Ends each at a paragraph, a sentence or a word where it can. Joined, they give `text` exactly."""
    start = 0
    while len(text) - start > size:
        found = ((text.rfind(mark, start + size // 2, start + size), mark) for mark in BREAKS)
        end = next((position + len(mark) for position, mark in found if position >= 0), start + size)
        yield text[start:end]
        start = end
    if start < len(text):
        yield text[start:]
