"""What `external_sharing` says of a type. `sharing.outside` puts it to each way out."""

from collections.abc import Iterable
from uuid import UUID

from accounts.principal import Principal
from accounts.settings.catalogue import MODES, mode_for
from accounts.settings.selectors import setting
from core.errors import Forbidden


class ApprovalRequired(Forbidden):
    code = "approval_required"
    message = "An admin must agree before this goes outside the organisation. Send a share request."


class SharingOff(Forbidden):
    code = "external_sharing_off"
    message = "Sharing outside the organisation is turned off for this item."


def strictest_mode(actor: Principal, type_slugs: Iterable[str], workspace_id: UUID | None) -> str:
    value = setting(actor, "external_sharing", workspace_id)
    return max((mode_for(value, slug) for slug in type_slugs), key=MODES.index)
