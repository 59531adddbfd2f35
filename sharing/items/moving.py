"""Moving an item between workspaces, which can change who reads it."""

from uuid import UUID

from accounts import audit, named
from accounts.models import WorkspaceMembership
from accounts.models.base import unexpired
from accounts.people import members
from accounts.principal import Member, service
from accounts.settings.catalogue import MODES
from accounts.workspaces.selectors import get_workspace
from core.errors import Conflict, Forbidden
from entities.access.rule import require_can_create
from entities.access.selectors import lock_item
from entities.models import Entity
from sharing.approvals.services import DECIDE
from sharing.outside import LinkRules, mode_at, needs_watermark
from sharing.readers.forecast import reader_ids


class WouldWiden(Conflict):
    code = "would_widen"

    def __init__(self, reasons: list[str]) -> None:
        super().__init__(fields={"workspaceId": [*reasons, "Send confirmWidening: true to move it anyway."]})


@service
def move_item(*, actor: Member, item_id: UUID, workspace_id: UUID | None, confirm_widening: bool = False) -> None:
    item = lock_item(actor, item_id, "manage").item
    origin, target = item.workspace, get_workspace(actor, workspace_id) if workspace_id else None
    if origin == target:
        return
    require_can_create(actor, workspace_id)
    loosens = has_looser_rules(actor, item, workspace_id)
    placed = members(actor).filter(
        user__in=WorkspaceMembership.objects.filter(unexpired(actor.now), workspace=target).values("user")
    )
    readers = reader_ids(item.id)
    item.workspace = target
    item.save(update_fields=["workspace"])
    gaining = members(actor).filter(user_id__in=reader_ids(item.id) - readers)

    # Whatever its visibility now, since its owner can change that next.
    has_guests = placed.filter(role__is_outsider=True).exists()
    needs_admin = loosens or (has_guests and mode_at(actor, item.type.slug, workspace_id) != "allowed")
    if needs_admin and not actor.has(DECIDE):
        actor.blame_key(lambda wider: wider.has(DECIDE))
        raise Forbidden("This move would get round the rules on sharing outside, so only an admin can make it.")
    reasons = [f"{each.user} ({each.role}) will be able to read it." for each in gaining]
    reasons += ["The rules on sharing outside are looser there, so blocked links may work again."] if loosens else []
    if reasons and not confirm_widening:
        raise WouldWiden(reasons)
    before, after = (named.subject_of(each) if each else None for each in (origin, target))
    audit.record(actor, "workspace.moved", entity_id=item.id, before=before, after=after)


def has_looser_rules(actor: Member, item: Entity, workspace_id: UUID | None) -> bool:
    here, there = (LinkRules.of(actor, each) for each in (item.workspace_id, workspace_id))
    mode_here, mode_there = (mode_at(actor, item.type.slug, each) for each in (item.workspace_id, workspace_id))
    return (
        MODES.index(mode_there) < MODES.index(mode_here)
        or there.needs_passcode < here.needs_passcode
        or needs_watermark(actor, item, workspace_id) < needs_watermark(actor, item, item.workspace_id)
        or bool(here.most_days and not 0 < there.most_days <= here.most_days)
    )
