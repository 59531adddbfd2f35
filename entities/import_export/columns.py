"""Which part of a record each column fills."""

from collections.abc import Collection, Mapping, Sequence

from core.errors import invalid
from core.tables.cells import simplified
from entities.import_export.names import Vocabulary
from entities.models import EntityType

TITLE, DESCRIPTION, SCORE = OWN_PARTS = ("title", "description", "score")
FIELD = "fields."
SKIP = "skip"
# Extra text under the column's own name, even where a field has that name.
TEXT = "text"


def suggest_targets(columns: Sequence[str], entity_type: EntityType, title_column: str = "") -> dict[str, str]:
    """A target is one of OWN_PARTS, SKIP, or FIELD and a key."""
    return choose_targets(columns, entity_type, title_column, {})


def choose_targets(
    columns: Sequence[str], entity_type: EntityType, title_column: str, mapping: Mapping[str, str]
) -> dict[str, str]:
    """By the columns' names alone, overruled by `mapping`. A `Plan` looks at their values too."""
    chosen, words = chosen_targets(columns, title_column, mapping), Vocabulary(entity_type)
    if TITLE not in chosen.values():
        chosen = {words.named_title(columns) or words.first_text(columns, {}): TITLE} | chosen
    require_title(chosen)
    return resolved(columns, entity_type, with_same_names(columns, entity_type, chosen))


def chosen_targets(columns: Sequence[str], title_column: str, mapping: Mapping[str, str]) -> dict[str, str]:
    """What the caller asked for."""
    chosen = {find_column(columns, title_column, "titleColumn"): TITLE} if title_column else {}
    chosen |= {find_column(columns, column, "mapping"): target for column, target in mapping.items()}
    filled_by: dict[str, str] = {}
    for column, target in chosen.items():
        if target not in (*OWN_PARTS, SKIP, TEXT) and not (target.startswith(FIELD) and target != FIELD):
            raise invalid("mapping", f"“{column}” must go to title, description, score, text, skip or fields.<key>.")
        if target not in (SKIP, TEXT) and filled_by.setdefault(target, column) != column:
            raise invalid("mapping", f"“{filled_by[target]}” and “{column}” both go to {target.removeprefix(FIELD)}.")
    return chosen


def require_title(targets: Mapping[str, str]) -> None:
    if TITLE not in targets.values():
        raise invalid("mapping", "Choose the column that holds the title.")


def with_same_names(columns: Sequence[str], entity_type: EntityType, chosen: Mapping[str, str]) -> dict[str, str]:
    """Adds the columns that have a field's name. An exact name gets its target before one spelt otherwise."""
    fields, targets = entity_type.fields_by_key, dict(chosen)
    exact = {column: column for column in columns if column.startswith(FIELD) and column != FIELD}
    by_key = {key: FIELD + key for key in fields}
    spelt_otherwise = (
        {simplified(key): FIELD + key for key in fields},
        {simplified(field.label): FIELD + key for key, field in fields.items()},
        {DESCRIPTION: DESCRIPTION, SCORE: SCORE},
    )
    for names in (exact, by_key, *spelt_otherwise):
        for column in columns:
            target = names.get(column if names is exact or names is by_key else simplified(column))
            if target and column not in targets and target not in targets.values():
                targets[column] = target
    return targets


def similar_targets(columns: Sequence[str], words: Vocabulary, targets: Mapping[str, str]) -> dict[str, str]:
    """For the columns and fields that are left, by what other tools call them."""
    title = next((column for column, target in targets.items() if target == TITLE), "")
    similar: dict[str, str] = {}
    for column in columns:
        key = words.similar_key(column, title)
        target = FIELD + key if key else DESCRIPTION if DESCRIPTION in words.bare_names(column, title) else None
        if target and column not in targets and target not in (*targets.values(), *similar.values()):
            similar[column] = target
    return similar


def resolved(columns: Sequence[str], entity_type: EntityType, targets: Mapping[str, str]) -> dict[str, str]:
    """For every column, in order. One that has no target is extra text."""
    taken = {*targets.values(), *(FIELD + key for key in entity_type.fields_by_key)}
    every = {}
    for column in columns:
        target = targets.get(column, TEXT)
        every[column] = _unused(FIELD + (column.removeprefix(FIELD) or column), taken) if target == TEXT else target
        taken.add(every[column])
    return every


def find_column(columns: Sequence[str], name: str, option: str) -> str:
    if name in columns:
        return name
    if found := next((column for column in columns if simplified(column) == simplified(name)), None):
        return found
    raise invalid(option, f"The file has no column “{name[:80]}”. It has: {', '.join(columns)}.")


def _unused(target: str, taken: Collection[str]) -> str:
    return _unused(f"{target} (text)", taken) if target in taken else target
