"""The passages of records and documents that best answer a question."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from uuid import UUID

from django.db import connection
from django.db.models import QuerySet

from accounts.principal import Principal, acting_as
from core.db import fetch_value
from core.text import clean_text
from entities.access.loading import load_readable
from entities.models import Entity
from entities.records.content import MOST_DESCRIPTION, public_copy, shown_fields
from entities.search.cutting import cut_into_passages

MOST_ITEMS_READ = 200

# A term counts for more the fewer passages hold it, and for half if only the title does. Every count is of
# readable passages, so nothing hidden moves a rank. A title alone brings up its item's first passages only.
RANKED = """
WITH item AS MATERIALIZED (
    SELECT id, title, latchkey.vector_of(title, (SELECT latchkey.search_language())) AS title_words
    FROM unnest(%(ids)s::uuid[], %(titles)s::text[]) AS items (id, title)
), passage AS MATERIALIZED (
    SELECT item_id, false AS is_of_file, position, NULL::integer AS page, text,
        latchkey.vector_of(text, (SELECT latchkey.search_language())) AS words
    FROM unnest(%(owners)s::uuid[], %(positions)s::integer[], %(texts)s::text[]) AS own (item_id, position, text)
    UNION ALL
    SELECT entity_id, true, position, page,
        coalesce(nullif(heading, '') || E'\\n… ' || ltrim(text, E' \\n'), text), words
    FROM entities_documentpassage
    WHERE entity_id = ANY (%(ids)s::uuid[])
), term AS MATERIALIZED (
    SELECT query, 1 / ln(2 + (SELECT count(*) FROM passage WHERE words @@ query)) AS weight
    FROM unnest(latchkey.question_terms(%(question)s)) query
)
SELECT item.id, title, text, rank, page FROM passage JOIN item ON item.id = item_id, LATERAL (
    SELECT sum(CASE WHEN words @@ query THEN weight ELSE weight / 2 END) AS rank, bool_or(words @@ query) AS in_text
    FROM term WHERE words @@ query OR title_words @@ query
) found
WHERE rank > 0 AND (in_text OR position = 0)
ORDER BY rank DESC, position, is_of_file DESC, title, item.id LIMIT %(limit)s
"""
SOME_TERM_IS_MISSING = """
SELECT bool_or(NOT query @@ ANY (vectors)) FROM unnest(latchkey.question_terms(%s)) query,
    (SELECT array_agg(words) AS vectors FROM latchkey.vectors_of(%s, latchkey.search_language()) words) held
"""


class Passage(NamedTuple):
    item_id: UUID
    title: str
    text: str
    rank: float
    page: int | None = None


def best_passages(
    principal: Principal, question: str, among: QuerySet[Entity] | Iterable[UUID], limit: int
) -> list[Passage]:
    """Best first. Any meaningful word of the question is enough, in any of its forms."""
    clean_text("question", question, most=MOST_DESCRIPTION)
    with acting_as(principal), connection.cursor() as cursor:
        wanted = list(among.values_list("id", flat=True) if isinstance(among, QuerySet) else among)
        cursor.execute("SELECT latchkey.items_about(%s, %s::uuid[], %s)", [question, wanted, MOST_ITEMS_READ])
        found = load_readable(principal, [item_id for (item_id,) in cursor.fetchall()])
        items = [public_copy(access.item) if principal.link else access.item for access in found]
        own = [(item.id, position, text) for item in items for position, text in enumerate(_passages_of(item))]
        owners, positions, texts = ([row[column] for row in own] for column in range(3))
        about_items: dict[str, Any] = {"ids": [item.id for item in items], "titles": [item.title for item in items]}
        about_passages = {"owners": owners, "positions": positions, "texts": texts}
        cursor.execute(RANKED, {**about_items, **about_passages, "question": question, "limit": limit})
        return [
            Passage(item_id, title, text.strip(), float(rank), page)
            for item_id, title, text, rank, page in cursor.fetchall()
        ]


def leave_words_unfound(passages: Iterable[Passage], question: str) -> bool:
    """Whether the question has a meaningful word that none of them holds."""
    text = "\n".join(f"{passage.title}\n{passage.text}" for passage in passages)
    return bool(fetch_value(SOME_TERM_IS_MISSING, [question, text]))


def _passages_of(item: Entity) -> Iterator[str]:
    facts = "\n".join(f"{field.label}: {field.text}" for field in shown_fields(item))
    if not (facts or item.description) and item.type.is_built_in:
        return iter(())
    return cut_into_passages("\n\n".join(filter(None, [item.title, facts, item.description])))
