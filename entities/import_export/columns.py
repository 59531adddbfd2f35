"""Which part of a record each column fills."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from core.errors import invalid
from entities.models import EntityType

TITLE, DESCRIPTION, SCORE = OWN_PARTS = ("title", "description", "score")
FIELD = "fields."
SKIP = "skip"


def simplified(name: str) -> str:
    """Without case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def suggest_targets(columns: Sequence[str], entity_type: EntityType, title_column: str = "") -> dict[str, str]:
    """A target is one of OWN_PARTS, SKIP, or FIELD and a key. An exact name gets its target before a similar one."""
    fields = entity_type.fields_by_key
    targets = {_find(columns, title_column, "titleColumn") if title_column else _likely_title(columns): TITLE}
    exact = {column: column for column in columns if column.startswith(FIELD) and column != FIELD}
    by_key = {key: FIELD + key for key in fields}
    similar = (
        {simplified(key): FIELD + key for key in fields},
        {simplified(field.label): FIELD + key for key, field in fields.items()},
        {DESCRIPTION: DESCRIPTION, SCORE: SCORE},
    )
    for names in (exact, by_key, *similar):
        for column in columns:
            target = names.get(column if names is exact or names is by_key else simplified(column))
            if target and column not in targets and target not in targets.values():
                targets[column] = target
    return {column: targets.get(column, FIELD + column) for column in columns}


def choose_targets(
    columns: Sequence[str], entity_type: EntityType, title_column: str, mapping: Mapping[str, str]
) -> dict[str, str]:
    """The suggestions, overruled by `mapping`."""
    chosen = {_find(columns, column, "mapping"): target for column, target in mapping.items()}
    title_column = title_column or next((column for column, target in chosen.items() if target == TITLE), "")
    targets = suggest_targets(columns, entity_type, title_column) | chosen
    filled_by: dict[str, str] = {}
    for column, target in targets.items():
        if target not in (*OWN_PARTS, SKIP) and not (target.startswith(FIELD) and target != FIELD):
            raise invalid("mapping", f"“{column}” must go to title, description, score, skip or fields.<key>.")
        if target != SKIP and filled_by.setdefault(target, column) != column:
            raise invalid("mapping", f"“{filled_by[target]}” and “{column}” both go to {target.removeprefix(FIELD)}.")
    if TITLE not in filled_by:
        raise invalid("mapping", "Choose the column that holds the title.")
    return targets


def _likely_title(columns: Sequence[str]) -> str:
    if TITLE in columns:
        return TITLE
    return next((column for name in (TITLE, "name") for column in columns if simplified(column) == name), columns[0])


def _find(columns: Sequence[str], name: str, option: str) -> str:
    if name in columns:
        return name
    if found := next((column for column in columns if simplified(column) == simplified(name)), None):
        return found
    raise invalid(option, f"The file has no column “{name[:80]}”. It has: {', '.join(columns)}.")
