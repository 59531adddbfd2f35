from typing import Any
from uuid import UUID

from django.utils import timezone

from accounts import audit
from accounts.principal import Member, service
from accounts.workspaces.selectors import get_workspace
from core.errors import Conflict
from core.keep import KEEP, Keep
from core.text import clean_line, clean_text
from entities.custom_pages.selectors import MANAGE, open_to_manage, visible_pages
from entities.models.custom_pages import CustomPage

MOST_TITLE = 100
MOST_BODY = 100_000


class StalePage(Conflict):
    code = "stale_version"
    message = "Someone else saved this page after you opened it. Read it again, then make your change."


@service
def create_page(*, actor: Member, title: str, body: str = "", workspace_id: UUID | None = None) -> CustomPage:
    _require_workspace(actor, workspace_id)
    page = CustomPage.objects.create(tenant_id=actor.tenant_id, workspace_id=workspace_id, **_cleaned(title, body))
    audit.record(actor, "page.created", subject={"id": page.id}, after={"workspaceId": workspace_id})
    return page


@service
def update_page(
    *,
    actor: Member,
    page_id: UUID,
    version: int | None = None,
    title: str | None = None,
    body: str | None = None,
    workspace_id: UUID | Keep | None = KEEP,
) -> CustomPage:
    page = _lock(actor, page_id)
    if version not in (None, page.version):
        raise StalePage
    values = _cleaned(page.title if title is None else title, page.body if body is None else body)
    changes = {name: value for name, value in values.items() if value != getattr(page, name)}
    before: dict[str, Any] = {}
    after: dict[str, Any] = {"changed": list(changes)} if changes else {}
    if workspace_id is not KEEP and workspace_id != page.workspace_id:
        _require_workspace(actor, workspace_id)
        before["workspaceId"] = page.workspace_id
        after["workspaceId"] = changes["workspace_id"] = workspace_id
    if changes:
        CustomPage.objects.filter(id=page_id).update(version=page.version + 1, updated_at=timezone.now(), **changes)
        audit.record(actor, "page.updated", subject={"id": page_id}, before=before or None, after=after)
    return open_to_manage(actor, page_id)


@service
def delete_page(*, actor: Member, page_id: UUID) -> None:
    page = _lock(actor, page_id)
    audit.record(actor, "page.deleted", subject={"id": page_id}, before={"workspaceId": page.workspace_id})
    page.delete()


def _lock(actor: Member, page_id: UUID) -> CustomPage:
    list(visible_pages(actor).filter(id=page_id).select_for_update().values_list("id"))
    return open_to_manage(actor, page_id)


def _require_workspace(actor: Member, workspace_id: UUID | None) -> None:
    actor.require(MANAGE, workspace_id)
    if workspace_id:
        get_workspace(actor, workspace_id)


def _cleaned(title: str, body: str) -> dict[str, Any]:
    return {
        "title": clean_line("title", title, most=MOST_TITLE),
        "body": clean_text("body", body.replace("\r\n", "\n"), most=MOST_BODY),
    }
