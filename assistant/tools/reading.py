"""The tools that change nothing."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from pydantic import Field

from accounts.principal import Member
from accounts.workspaces.selectors import visible_workspaces
from assistant.conversations.answers import answer_question
from assistant.conversations.threads import CHAT
from assistant.tools.tool import Arguments, Outcome, Tool
from core.paging import Window
from entities.access.listing import newest_visible
from entities.access.opens import read_item
from entities.comments.selectors import comments_on
from entities.criteria.sets import sets_to_answer
from entities.documents.selectors import find_file, text_of
from entities.models import Entity
from entities.records.api import EntitySerializer
from entities.records.filters import selection_of
from entities.search.endpoints import HitSerializer
from entities.search.query import MOST_TYPED, best_hits, suggestion_for
from entities.types.selectors import visible_types

READ = "entities.own.read"
MOST_ROWS = 50
NEWEST_COMMENTS = 20


class Search(Arguments):
    query: str = Field(
        min_length=1,
        max_length=MOST_TYPED,
        description="A few words, all of which must occur in some form. Put a phrase in double quotes.",
    )
    limit: int = Field(10, ge=1, le=MOST_ROWS)


class ListRecords(Arguments):
    type: str | None = Field(None, description="A record type's slug.")
    workspace_id: UUID | None = None
    parent_id: UUID | None = Field(None, description="A folder or a record, to list what it holds.")
    limit: int = Field(20, ge=1, le=MOST_ROWS)
    cursor: str | None = Field(None, description="The nextCursor of the page before.")


class ReadRecord(Arguments):
    id: UUID = Field(description="The item's id, from a search or a list.")
    part: int = Field(1, ge=1, le=1_000_000, description="Which part of a long document.")


class Ask(Arguments):
    workspace_id: UUID
    question: str = Field(min_length=1, max_length=2_000)


def search(actor: Member, given: Search) -> Outcome:
    hits = best_hits(actor, given.query, given.limit)
    if not hits and (suggestion := suggestion_for(actor, given.query)):
        # The corrected word comes from an item, so whatever repeats it draws on that item.
        sources = [hit.item.id for hit in best_hits(actor, suggestion, 1)]
        return Outcome({"results": [], "suggestion": suggestion}, sources)
    return Outcome({"results": HitSerializer(hits, many=True).data}, [hit.item.id for hit in hits])


def list_records(actor: Member, given: ListRecords) -> Outcome:
    # The list's own filters and cursor, which are read from a query string.
    request = HttpRequest()
    request.GET.update(given.model_dump(mode="json", by_alias=True, exclude_none=True) | {"limit": str(given.limit)})
    page = newest_visible(actor, selection_of(actor, request.GET), Window.of(request))
    items = [access.item for access in page.rows]
    return Outcome(
        {"results": [summary_of(item) for item in items], "nextCursor": page.next_cursor}, [item.id for item in items]
    )


def read_record(actor: Member, given: ReadRecord) -> Outcome:
    access = read_item(actor, given.id)
    comments = comments_on(actor, access, Window(NEWEST_COMMENTS)).rows
    if actor.user.is_agent:
        # Nobody watches an agent that runs by itself, and it could repeat them where a guest reads.
        comments = [each for each in comments if not each.row.team_only]
    result = {
        **EntitySerializer(access).data,
        "comments": [
            {"author": each.author.name, "body": each.row.body, "teamOnly": each.row.team_only} for each in comments
        ],
        "criteriaSets": [
            {"id": each.id, "name": each.name, "criteria": each.criteria} for each in sets_to_answer(access)
        ],
    }
    if find_file(access):
        result["document"] = text_of(access, given.part)._asdict()
    return Outcome(result, [given.id])


def describe(actor: Member, given: Arguments) -> Outcome:
    types = [
        {"slug": each.slug, "name": each.name, "fields": [asdict(field) for field in each.fields_by_key.values()]}
        for each in visible_types(actor)
    ]
    return Outcome({"types": types, "workspaces": list(visible_workspaces(actor).values("id", "name"))})


def ask(actor: Member, given: Ask) -> Outcome:
    answer = answer_question(actor, given.workspace_id, given.question)
    citations = [
        {"id": each["item_id"], "title": each["title"], "excerpt": each["excerpt"]} for each in answer.citations
    ]
    return Outcome({"answer": answer.text, "kind": answer.kind, "citations": citations}, answer.drew_on)


def summary_of(item: Entity) -> dict[str, Any]:
    return {
        "id": item.id,
        "type": item.type.slug,
        "title": item.title,
        "url": item.get_absolute_url(),
        "version": item.version,
        "updatedAt": item.updated_at,
    }


TOOLS = (
    Tool(
        name="search",
        title="Search",
        description="Find the records and documents that best match some words.",
        permission=READ,
        arguments=Search,
        run=search,
    ),
    Tool(
        name="list_records",
        title="List records",
        description="List the items that you can read, newest change first.",
        permission=READ,
        arguments=ListRecords,
        run=list_records,
    ),
    Tool(
        name="read_record",
        title="Read a record",
        description="Read one item with its newest comments, the criteria sets you may answer, and a document's text.",
        permission=READ,
        arguments=ReadRecord,
        run=read_record,
    ),
    Tool(
        name="describe_organisation",
        title="Describe the organisation",
        description="List the record types with their fields, and the workspaces.",
        permission="entity_types.team.read",
        arguments=Arguments,
        run=describe,
    ),
    Tool(
        name="ask",
        title="Ask a question",
        description="Answer a question from one workspace's documents and records, with citations.",
        permission=CHAT,
        arguments=Ask,
        run=ask,
        waits_for_model=True,
    ),
)
