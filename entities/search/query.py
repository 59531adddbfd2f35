"""Under row security a text index goes unused. So ids come from a definer function, and rows are read by id."""

from collections.abc import Sequence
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
SELECT DISTINCT ON (entity_id) entity_id, page, text
FROM entities_documentpassage, LATERAL (
    SELECT count(*) AS terms FROM unnest(%s::text[]) term WHERE words @@ latchkey.starting(term)
) found
WHERE entity_id = ANY (%s) AND terms > 0 ORDER BY entity_id, terms DESC, position
"""


class Hit(NamedTuple):
    item: Entity
    title: Marked
    snippet: Marked
    # Of a document's best passage.
    page: int | None = None

    @property
    def url(self) -> str:
        return self.item.get_absolute_url() + (f"?page={self.page}" if self.page else "")


def best_hits(principal: Principal, text: str, limit: int) -> list[Hit]:
    clean_text("q", text, most=MOST_TYPED)
    ids, terms = fetch_row(BEST_IDS_AND_TERMS, [text, MOST_RANKED, limit, text])
    found = [access.item for access in load_readable(principal, ids)]
    return _hits([public_copy(item) for item in found] if principal.link else found, terms)


def hits_among(items: Sequence[Entity], text: str) -> list[Hit]:
    """For items that the caller has found and may read."""
    return _hits(items, fetch_row("SELECT latchkey.search_terms(%s)", [text])[0])


def _hits(items: Sequence[Entity], terms: list[str]) -> list[Hit]:
    files = [item.id for item in items if item.kind.has_file]
    best = fetch_rows(BEST_PASSAGE_OF_EACH, [terms, files]) if files else []
    pages, passages = ({row[0]: row[column] for row in best} for column in (1, 2))
    hits = []
    for item in items:
        snippet = best_snippet([*_texts_of(item), passages.get(item.id, "")], terms)
        hits.append(Hit(item, marked(item.title, terms), snippet, pages.get(item.id)))
    return hits


def _texts_of(item: Entity) -> list[str]:
    definitions = item.type.fields_by_key
    labelled = (
        f"{definitions[key].label if key in definitions else key}: {as_text(value)}"
        for key, value in item.fields.items()
    )
    return [item.description, *labelled]
