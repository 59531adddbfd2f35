from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from accounts.middleware import outside_transaction
from accounts.models import Workspace
from accounts.principal import Member, acting_as
from accounts.workspaces.selectors import visible_workspace, visible_workspaces
from accounts.workspaces.services import CREATE_AND_DELETE
from assistant.connections.services import MANAGE, connection_for, workspaces_with_models
from assistant.conversations import services, threads
from assistant.conversations.answers import MOST_QUESTION
from assistant.conversations.progress import progress, question_polled
from core.errors import invalid
from core.paging import Window
from core.responses import go_to, is_htmx
from core.text import as_uuid
from entities.access.exposure import exposure_of, exposure_of_each
from entities.access.rule import Access


@require_safe
def conversation_list(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    page = threads.newest_conversations(actor, request.GET, Window.of(request))
    exposures = exposure_of_each([access.item for access in page.rows])
    workspaces: dict[UUID | None, Workspace] = {each.id: each for each in visible_workspaces(actor)}
    context = {
        "rows": [(each.item, exposures[each.item.id], workspaces.get(each.item.workspace_id)) for each in page.rows],
        "next_url": page.next_url(request),
        "workspace": workspaces.get(as_uuid(request.GET.get("workspaceId", ""))),
        "choices": services.workspaces_to_ask(actor),
        "may_chat": actor.has(threads.CHAT),
        "may_add_workspace": actor.has(CREATE_AND_DELETE),
        "has_model": connection_for(actor) is not None,
        "with_own_model": workspaces_with_models(),
        "manages_model": actor.has(MANAGE),
        "most": MOST_QUESTION,
    }
    return render(request, "conversations/list.html", context)


@require_safe
def to_conversation_list(request: HttpRequest) -> HttpResponse:
    """Deleting an item leads to its type's address."""
    require_sign_in(request)
    return redirect("conversations")


@outside_transaction
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    actor, workspace_id = require_sign_in(request), as_uuid(request.POST.get("workspace_id", ""))
    if workspace_id is None:
        raise invalid("workspaceId", "Choose a workspace.")
    content = request.POST.get("content", "")
    question = services.start_with_question(actor=actor, workspace_id=workspace_id, content=content)
    services.prepare(actor=actor, item_id=question.entity_id, question_id=question.id).start()
    with acting_as(actor):
        return go_to(request, threads.open_conversation(actor, question.entity_id).item.get_absolute_url())


def thread(request: HttpRequest, actor: Member, access: Access) -> HttpResponse:
    item = access.item
    follow_ups = threads.newest_exchanges(actor, access, Window.of(request), guests_only=True)
    context = {
        **_thread(actor, access),
        "exposure": exposure_of(item),
        "with_own_model": workspaces_with_models(),
        "workspace": item.workspace_id and visible_workspace(actor, item.workspace_id),
        "follow_ups": follow_ups.rows,
        "next_url": follow_ups.next_url(request),
    }
    return render(request, "conversations/thread.html", context)


@outside_transaction
@require_http_methods(["GET", "POST"])
def ask(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    if request.method == "GET":
        access = threads.open_conversation(actor, item_id)
        if "question" not in request.GET:
            return redirect(access.item)
        exchange = threads.exchange_of(actor, access, question_polled(request))
        return progress(exchange, {"ask_url": _ask_url(actor, access), "opens_sources": True})
    if question_id := as_uuid(request.POST.get("retry", "")):
        services.prepare_retry(actor=actor, item_id=item_id, question_id=question_id).start()
    else:
        question = services.add_question(actor=actor, item_id=item_id, content=request.POST.get("content", ""))
        services.prepare(actor=actor, item_id=item_id, question_id=question.id).start()
    with acting_as(actor):
        access = threads.open_conversation(actor, item_id)
        if is_htmx(request):
            return render(request, "conversations/thread.html#messages", _thread(actor, access))
        return redirect(access.item)


def _thread(actor: Member, access: Access) -> dict[str, Any]:
    return {
        "access": access,
        "item": access.item,
        "thread": threads.thread_of(actor, access),
        "ask_url": _ask_url(actor, access),
        "most": MOST_QUESTION,
    }


def _ask_url(actor: Member, access: Access) -> str:
    return f"/conversations/{access.item.id}/messages" if services.can_ask(actor, access) else ""
