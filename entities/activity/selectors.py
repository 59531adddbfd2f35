from uuid import UUID

from accounts.models import AuditEvent
from accounts.principal import Member
from core.paging import Page, Window
from entities.access.rule import Access

RECENT = Window(size=10)


def activity_of(reader: Member, access: Access, window: Window) -> Page[AuditEvent]:
    access.require("read")
    events = AuditEvent.objects.filter(reader.in_tenant, entity_id=access.item.id)
    if not access.knows_place:
        events = events.exclude(action__in=["parent.changed", "inheritance.changed"])
    if reader.has("members.team.read"):
        return window.page(events, "created_at")
    page = window.page(events.filter(action__startswith="item."), "created_at")
    for event in page.rows:
        event.actor_id, event.actor_name = author_shown(reader, access, event.actor_id, event.actor_name)
    return page


def author_shown(reader: Member, access: Access, author_id: UUID | None, name: str) -> tuple[UUID | None, str]:
    """One client must not learn from an item's past who the other clients are."""
    if reader.has("members.team.read"):
        return author_id, name
    known = {access.item.owner_id: getattr(access.item, "owner_name", ""), reader.user_id: reader.user.display_name}
    return (author_id, known[author_id] or "Someone") if author_id in known else (None, "Someone")
