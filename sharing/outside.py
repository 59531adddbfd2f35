"""Whether an item may go outside the organisation. Every way out asks here."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from uuid import UUID

from accounts.principal import Member, Principal
from accounts.settings.selectors import setting
from core.db import fetch_rows
from core.errors import Forbidden
from entities.access.outside import ApprovalRequired as ApprovalRequired
from entities.access.outside import SharingOff as SharingOff
from entities.access.outside import strictest_mode
from entities.models import Entity
from sharing.models import ShareRequest, Status


@dataclass(frozen=True)
class LinkRules:
    needs_passcode: bool
    most_days: int

    @classmethod
    def of(cls, actor: Principal, workspace_id: UUID | None) -> "LinkRules":
        return cls(
            setting(actor, "link_passcode_required", workspace_id), setting(actor, "link_max_days", workspace_id)
        )

    @property
    def allow_public(self) -> bool:
        """The public link has neither passcode nor end, so it would be the way round both."""
        return not (self.needs_passcode or self.most_days)

    def latest_end(self, made_at: datetime) -> datetime | None:
        return made_at + timedelta(days=self.most_days) if self.most_days else None


def needs_watermark(actor: Principal, item: Entity, workspace_id: UUID | None) -> bool:
    return (item.kind.has_file or item.kind.is_room) and setting(actor, "watermark_required", workspace_id)


def sharing_mode(actor: Principal, item: Entity, *, with_files: bool = False) -> str:
    """The strictest of its own type's and its contents'. A record's attachments count only `with_files`."""
    inside = "SELECT slug FROM latchkey.types_inside(%s, %s)"
    contents = [slug for (slug,) in fetch_rows(inside, [item.id, with_files])] if item.held_types else []
    return strictest_mode(actor, [item.type.slug, *contents], item.workspace_id)


def mode_at(actor: Principal, type_slug: str, workspace_id: UUID | None) -> str:
    return strictest_mode(actor, [type_slug], workspace_id)


def require_way_out(actor: Member, item: Entity, *, with_files: bool = True) -> None:
    """Call before anything that lets an outsider in, or gives one more."""
    mode = sharing_mode(actor, item, with_files=with_files)
    if mode == "off":
        raise SharingOff
    just_approved = ShareRequest.objects.filter(entity=item, user_id=actor.user_id, is_being_fulfilled=True)
    if mode == "approval" and not just_approved.exists():
        raise ApprovalRequired


def withdraw_requests_for(item: Entity, *, email: str | None, team_id: UUID | None = None) -> None:
    """Call on removing or refusing someone, or an admin's later approval would let them in again."""
    who = {"terms__email": email} if email else {"terms__team_id": str(team_id)}
    ShareRequest.objects.filter(entity=item, status=Status.PENDING, **who).update(status=Status.WITHDRAWN)


def require_public_allowed(actor: Principal, item: Entity) -> None:
    if not LinkRules.of(actor, item.workspace_id).allow_public:
        raise Forbidden("Links here must have a passcode or an end, and a public link has neither. Make a scoped link.")


def outlasts(new_end: datetime | None, old_end: datetime | None) -> bool:
    return old_end is not None and (new_end is None or new_end > old_end)
