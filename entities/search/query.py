"""Under row security a text index goes unused. So ids come from a definer function, and rows are read by id."""

from typing import NamedTuple

from accounts.principal import Principal
from core.db import fetch_row, fetch_rows
from core.text import clean_text
from entities.access.loading import load_readable
from entities.models import Entity
from entities.records.content import as_text, public_copy
from entities.search.snippets import Marked, best_snippet, marked

MOST_TYPED = 200
# Ranking every holder of a common word would take seconds. The cut counts readable items alone.
MOST_RANKED = 500

BEST_IDS_AND_TERMS = "SELECT ARRAY(SELECT latchkey.best_matches(%s, %s, %s)), latchkey.search_terms(%s)"
BEST_PASSAGE_OF_EACH = """
SELECT DISTINCT ON (entity_id) entity_id, text
FROM entities_documentpassage, LATERAL (
    SELECT count(*) AS terms FROM unnest(%s::text[]) term WHERE words @@ latchkey.starting(term)
) found
WHERE entity_id = ANY (%s) AND terms > 0 ORDER BY entity_id, terms DESC, position
"""


class Hit(NamedTuple):
    item: Entity
    title: Marked
    snippet: Marked


def best_hits(principal: Principal, text: str, limit: int) -> list[Hit]:
    clean_text("q", text, most=MOST_TYPED)
    ids, terms = fetch_row(BEST_IDS_AND_TERMS, [text, MOST_RANKED, limit, text])
    found = [access.item for access in load_readable(principal, ids)]
    files = [item.id for item in found if item.kind.has_file]
    passages = dict(fetch_rows(BEST_PASSAGE_OF_EACH, [terms, files])) if files else {}
    items = [public_copy(item) if principal.link else item for item in found]
    return [
        Hit(item, marked(item.title, terms), best_snippet([*_texts_of(item), passages.get(item.id, "")], terms))
        for item in items
    ]


def _texts_of(item: Entity) -> list[str]:
    definitions = item.type.fields_by_key
    labelled = (
        f"{definitions[key].label if key in definitions else key}: {as_text(value)}"
        for key, value in item.fields.items()
    )
    return [item.description, *labelled]
