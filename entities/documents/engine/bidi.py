"""Between the order in which a line is read and the order in which it stands, where Hebrew or Arabic is in it."""

import re
from collections.abc import Sequence
from unicodedata import bidirectional

# A letter for each direction: left to right, right to left, digit, separator of digits, unit, and neutral.
DIRECTIONS = {"L": "L", "R": "R", "AL": "R", "EN": "D", "AN": "D", "CS": "S", "ES": "S", "ET": "U"}
NUMBER = r"U*D+(?:SD+)*U*"
LEFT_TO_RIGHT_RUN = re.compile(rf"D*L(?:[^R]*[LD]U*)?|{NUMBER}")
RIGHT_TO_LEFT_RUN = re.compile(r"R(?:[^L]*R)?")
OPENING, CLOSING = "([{", ")]}"
BRACKET = re.compile(r"[()\[\]{}]")


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and "R" in _directions(text)


def is_right_to_left(text: str) -> bool:
    directions = _directions(text)
    return directions.count("R") > directions.count("L")


def reorder(pieces: Sequence[str], *, right_to_left: bool) -> list[int]:
    """The pieces' indexes in the other order. It works both ways."""
    directions, order = _directions([piece[0] for piece in pieces]), list(range(len(pieces)))
    spans = [(0, len(pieces))] if right_to_left else [run.span() for run in RIGHT_TO_LEFT_RUN.finditer(directions)]
    for start, end in spans:
        for run in LEFT_TO_RIGHT_RUN.finditer(directions, start, end):
            order[run.start() : run.end()] = reversed(order[run.start() : run.end()])
        order[start:end] = reversed(order[start:end])
    return order


def to_visual(text: str) -> str:
    if not has_right_to_left(text):
        return text
    return "".join(text[index] for index in reorder(text, right_to_left=is_right_to_left(text)))


def face_brackets(text: str) -> str:
    """Towards the words that they hold. Writers of PDFs disagree on whether a mirrored bracket is named as it looks."""

    def faced(bracket: re.Match[str]) -> str:
        before, after = text[: bracket.start()][-1:].strip(), text[bracket.end() :][:1].strip(" .,:;!?\u060c")
        if bool(before) == bool(after):
            return bracket[0]
        return (CLOSING if before else OPENING)[(OPENING + CLOSING).index(bracket[0]) % len(OPENING)]

    return BRACKET.sub(faced, text)


def _directions(letters: Sequence[str]) -> str:
    return "".join(DIRECTIONS.get(bidirectional(letter), "N") for letter in letters)
