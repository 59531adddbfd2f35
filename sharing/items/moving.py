"""Moving an item between workspaces, which can change who reads it."""

from collections.abc import Iterable
from uuid import UUID

from django.db.models import Q

from accounts import audit, named
from accounts.models import Workspace, WorkspaceMembership
from accounts.models.base import unexpired
from accounts.people import members
from accounts.principal import Member, service
from accounts.settings.catalogue import MODES, mode_for
from accounts.settings.selectors import setting
from accounts.workspaces.selectors import get_workspace
from core.db import fetch_rows, fetch_value
from core.errors import Conflict, Forbidden, invalid
from entities.access.outside import strictest_mode
from entities.access.rule import require_can_create
from entities.access.selectors import lock_item
from entities.folders.notices import tell_taken_out
from entities.folders.parents import lock_tree
from entities.kinds import DOCUMENT
from entities.models import Entity
from sharing.approvals.services import DECIDE
from sharing.outside import LinkRules
from sharing.readers.forecast import Forecast, Reach


class WouldWiden(Conflict):
    code = "would_widen"

    def __init__(self, reasons: list[str], field: str = "workspaceId") -> None:
        super().__init__(fields={field: [*reasons, "Send confirmWidening: true to move it anyway."]})


@service
def move_item(*, actor: Member, item_id: UUID, workspace_id: UUID | None, confirm_widening: bool = False) -> Forecast:
    """Returns whom it affected."""
    lock_tree(actor)
    item = lock_item(actor, item_id, "manage").item
    target = get_workspace(actor, workspace_id) if workspace_id else None
    if item.workspace == target:
        return Forecast([], [])
    if item.parent_id:
        raise invalid("workspaceId", "Contents share their parent\u2019s workspace. Take it out of its folder first.")
    before = Reach.of(item.id)
    reasons = prepare_move(actor, item, target)
    item.save(update_fields=["workspace"])
    outcome = Reach.of(item.id).since(before, actor, reasons)
    if outcome.widenings and not confirm_widening:
        raise WouldWiden(outcome.widenings)
    return outcome


def prepare_move(actor: Member, item: Entity, target: Workspace | None) -> list[str]:
    """Checks and logs a change of workspace, for the caller to save. Returns what widens, beside its own readers."""
    origin, workspace_id = item.workspace, target.id if target else None
    require_can_create(actor, workspace_id)
    tell_taken_out(actor, fetch_rows("SELECT * FROM latchkey.leave_others_behind(%s)", [item.id]), "moved a folder")
    along = dict(fetch_rows("SELECT * FROM latchkey.moved_along(%s)", [item.id]))
    loosens = has_looser_rules(actor, item, workspace_id, along)
    places = WorkspaceMembership.objects.filter(unexpired(actor.now), workspace=target)
    guests = members(actor).filter(role__is_outsider=True)
    arriving = list(guests.filter(user__in=places.values("user")))

    # Whatever its visibility now, since its owner can change that next.
    needs_admin = loosens or (arriving and strictest_mode(actor, along, workspace_id) != "allowed")
    if needs_admin and not actor.has(DECIDE):
        actor.blame_key(lambda wider: wider.has(DECIDE))
        raise Forbidden("This move would get round the rules on sharing outside, so only an admin can make it.")
    reasons = ["The rules on sharing outside are looser there, so blocked links may work again."] if loosens else []
    if any(along.values()):
        reasons += [
            f"{each.user} ({each.role}) will be able to read the team-visible items in it." for each in arriving
        ]
    if DOCUMENT in along:
        bound = WorkspaceMembership.objects.filter(Q(watermark=True) | Q(allow_download=False), workspace=origin)
        freed = [each for each in guests.filter(user__in=bound.values("user")) if _holds_any_of(item, each.user_id)]
        reasons += [f"The watermark or download limit of {each.user} does not hold there." for each in freed]
    before, after = (named.subject_of(each) if each else None for each in (origin, target))
    audit.record(actor, "workspace.moved", entity_id=item.id, before=before, after=after)
    item.workspace = target
    return reasons


def has_looser_rules(actor: Member, item: Entity, workspace_id: UUID | None, type_slugs: Iterable[str] = ()) -> bool:
    """`type_slugs` are those of what moves with it."""
    places, slugs = (item.workspace_id, workspace_id), {item.type.slug, *type_slugs}
    here, there = (LinkRules.of(actor, each) for each in places)
    modes_here, modes_there = (setting(actor, "external_sharing", each) for each in places)
    marks_here, marks_there = (DOCUMENT in slugs and setting(actor, "watermark_required", each) for each in places)
    return (
        any(MODES.index(mode_for(modes_there, each)) < MODES.index(mode_for(modes_here, each)) for each in slugs)
        or there.needs_passcode < here.needs_passcode
        or marks_there < marks_here
        or bool(here.most_days and not 0 < there.most_days <= here.most_days)
    )


def _holds_any_of(item: Entity, user_id: UUID) -> bool:
    """By a share, which goes on working in any workspace."""
    return bool(fetch_value("SELECT latchkey.holds_within(%s, %s)", [item.id, user_id]))
