"""How two states of an item differ, laid out as its type is today."""

from typing import NamedTuple

from entities.models import Entity, EntityType
from entities.models.versions import RecordVersion
from entities.records.content import FIELD_PREFIX, PARTS, shown_fields
from entities.types.fields import Kind
from entities.versions.words import Piece, WordMarker

PROSE = (Kind.TEXT, Kind.LONG_TEXT)
# Of a longer stretch with no change, this much shows at each end.
CONTEXT = 200


class Value(NamedTuple):
    text: str = ""
    is_prose: bool = True


class Change(NamedTuple):
    label: str
    pieces: list[Piece]


def as_item(version: RecordVersion, entity_type: EntityType) -> Entity:
    return Entity(type=entity_type, **{name: getattr(version, name) for name in PARTS})


def label_of(name: str, entity_type: EntityType) -> str:
    if name in PARTS:
        return name.capitalize()
    key = name.removeprefix(FIELD_PREFIX)
    return field.label if (field := entity_type.fields_by_key.get(key)) else key


def compare(before: Entity, after: Entity) -> list[Change]:
    olds, news, marker = _values(before), _values(after), WordMarker()
    changes = []
    for name in olds | news:
        old, new = olds.get(name, Value()), news.get(name, Value())
        if old.text == new.text:
            continue
        if old.is_prose and new.is_prose:
            pieces = [shown for piece in marker.pieces(old.text, new.text) for shown in _as_shown(piece)]
        else:
            pieces = [piece for piece in (Piece("removed", old.text), Piece("added", new.text)) if piece.text]
        changes.append(Change(label_of(name, after.type), pieces))
    return changes


def misfits(earlier: Entity, current: Entity) -> list[str]:
    """The labels of the values that restoring would bring back, and that the type no longer provides for."""
    definitions = current.type.fields_by_key
    return [
        label_of(FIELD_PREFIX + key, current.type)
        for key, value in earlier.fields.items()
        if value != current.fields.get(key) and (key not in definitions or definitions[key].objection(value))
    ]


def _values(item: Entity) -> dict[str, Value]:
    return {
        "title": Value(item.title),
        "score": Value("" if item.score is None else str(item.score), is_prose=False),
        **{FIELD_PREFIX + key: Value() for key in item.type.fields_by_key},
        **{FIELD_PREFIX + each.key: Value(each.text, each.kind in PROSE) for each in shown_fields(item)},
        "description": Value(item.description),
    }


def _as_shown(piece: Piece) -> list[Piece]:
    mark, text = piece
    if mark != "same" and text.startswith(" ") and text.strip():
        return [Piece("same", " "), Piece(mark, text[1:])]
    if mark != "same" or len(text) <= 3 * CONTEXT:
        return [piece]
    start, end = text[:CONTEXT].rsplit(" ", 1)[0], text[-CONTEXT:].split(" ", 1)[-1]
    return [Piece("same", f"{start.rstrip()}\n[…]\n{end.lstrip()}")]
