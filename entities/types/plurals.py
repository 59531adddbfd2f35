"""A guess at the English plural of a record type's name. Where it is wrong, an admin sets the right one."""

import re

# In "Letter of intent" and "Deal (archived)", the word that changes is not the last.
QUALIFIER = re.compile(r" (?:of|for|to|in|on|from|with|by) | \(")
LAST_WORD = re.compile(r"\b[A-Za-z]+$")
IRREGULAR = {"person": "people", "child": "children", "criterion": "criteria"}
UNCHANGED = frozenset(
    {
        *("advice", "correspondence", "criteria", "data", "diligence", "equipment", "evidence", "feedback"),
        *("information", "intelligence", "knowledge", "media", "people", "personnel", "research", "software"),
        *("staff", "work"),
    }
)
ENDINGS = (
    (r"sis$", "ses"),
    (r"(ss|[^aeiou]us|x|z|ch|sh)$", r"\1es"),
    (r"s$", "s"),  # plural already
    (r"([^aeiou])y$", r"\1ies"),
    (r"$", "s"),
)


def plural_of(name: str) -> str:
    qualifier = QUALIFIER.search(name)
    end = qualifier.start() if qualifier else len(name)
    return LAST_WORD.sub(lambda word: _plural_of_word(word[0]), name[:end]) + name[end:]


def _plural_of_word(word: str) -> str:
    if word.lower() in UNCHANGED:
        return word
    if word.lower() in IRREGULAR:
        return word[0] + IRREGULAR[word.lower()][1:]
    ending, plural = next(pair for pair in ENDINGS if re.search(pair[0], word))
    return re.sub(ending, plural, word)
