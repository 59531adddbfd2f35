"""Under row security a text index goes unused. So ids come from a definer function, and rows are read by id."""

from collections.abc import Sequence
from typing import NamedTuple

from accounts.principal import Principal
from core.db import fetch_row, fetch_rows, fetch_value
from core.text import clean_text
from entities.access.loading import load_readable
from entities.models import Entity
from entities.records.content import as_text, public_copy
from entities.search.snippets import Marked, Marker, with_word_replaced

MOST_TYPED = 200
# Ranking every holder of a common word would take seconds. The cut counts readable items alone.
MOST_RANKED = 500

WORDS_AND_PHRASES = "SELECT ARRAY(SELECT latchkey.words_in(%s)), ARRAY(SELECT (unnest(latchkey.phrases_in(%s))).words)"
BEST_IDS_AND_TERMS = f"{WORDS_AND_PHRASES}, ARRAY(SELECT latchkey.best_matches(%s, %s, %s))"
# The passage with the most phrases, then terms, then terms as typed. If it holds only part of a phrase, its
# neighbours come with it.
BEST_PASSAGE_OF_EACH = """
WITH term AS MATERIALIZED (
    SELECT query, latchkey.as_start_of_word(word) AS begun FROM unnest(latchkey.search_terms(%s))
), quoting AS MATERIALIZED (
    SELECT item, position, pattern FROM unnest(latchkey.phrases_in(%s)) phrase, unnest(%s::uuid[]) item,
        LATERAL (SELECT latchkey.passages_with(item, phrase) AS position ORDER BY 1 LIMIT 3) places
), best AS (
    SELECT DISTINCT ON (entity_id) entity_id, position, page, heading, text, phrases
    FROM entities_documentpassage passage, LATERAL (
        SELECT count(*) AS terms, count(*) FILTER (WHERE words @@ begun) AS as_typed FROM term WHERE words @@ query
    ) found, LATERAL (
        SELECT sum(1 + (latchkey.bare(text) ~ pattern)::integer) AS phrases FROM quoting
        WHERE item = entity_id AND quoting.position = passage.position
    ) quoted
    WHERE entity_id = ANY (%s) AND terms > 0
    ORDER BY entity_id, phrases DESC NULLS LAST, terms DESC, as_typed DESC, position
)
SELECT entity_id, page, heading, CASE WHEN phrases = 1 THEN (
    SELECT string_agg(near.text, '' ORDER BY near.position) FROM entities_documentpassage near
    WHERE near.entity_id = best.entity_id AND near.position BETWEEN best.position - 1 AND best.position + 1
) ELSE text END FROM best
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
    words, phrases, ids = fetch_row(BEST_IDS_AND_TERMS, [text, text, text, MOST_RANKED, limit])
    found = [access.item for access in load_readable(principal, ids)]
    return _hits([public_copy(item) for item in found] if principal.link else found, text, words, phrases)


def hits_among(items: Sequence[Entity], text: str) -> list[Hit]:
    """For items that the caller has found and may read."""
    return _hits(items, text, *fetch_row(WORDS_AND_PHRASES, [text, text]))


def suggestion_for(principal: Principal, text: str) -> str | None:
    """For a search that finds nothing: the same with its slips corrected, if the principal then finds something."""
    corrected = clean_text("q", text, most=MOST_TYPED).strip()
    for slip, meant in fetch_rows("SELECT slip, meant FROM latchkey.corrections(%s)", [text]):
        corrected = with_word_replaced(corrected, slip, meant)
    if corrected == text.strip() or len(corrected) > MOST_TYPED:
        return None
    ids = fetch_value("SELECT ARRAY(SELECT latchkey.best_matches(%s, 1, 1))", [corrected])
    return corrected if load_readable(principal, ids) else None


def _hits(items: Sequence[Entity], typed: str, words: list[str], phrases: list[str]) -> list[Hit]:
    texts, pages = {item.id: _texts_of(item) for item in items}, {}
    if files := [item.id for item in items if item.kind.has_file]:
        for item_id, page, heading, passage in fetch_rows(BEST_PASSAGE_OF_EACH, [typed, typed, files, files]):
            pages[item_id] = page
            texts[item_id] += [passage, heading]
    marker = Marker(words, phrases)
    # Only the database knows the forms of a word.
    if doubted := list(filter(None, (marker.in_doubt(" | ".join([item.title, *texts[item.id]])) for item in items))):
        others = fetch_rows("SELECT * FROM latchkey.written_otherwise(%s, %s)", [" | ".join(doubted), typed])
        marker = Marker(words, phrases, others)
    return [
        Hit(item, marker.marked(item.title), marker.best_snippet(texts[item.id]), pages.get(item.id)) for item in items
    ]


def _texts_of(item: Entity) -> list[str]:
    definitions = item.type.fields_by_key
    labelled = (
        f"{definitions[key].label if key in definitions else key}: {as_text(value)}"
        for key, value in item.fields.items()
    )
    return [item.description, *labelled]
