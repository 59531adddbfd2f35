from uuid import UUID

from accounts.principal import Member, service
from core.errors import Conflict
from entities.access.selectors import lock_item
from entities.models import Entity
from entities.models.versions import RecordVersion
from entities.records.content import PARTS, put_content
from entities.records.services import require_fresh, save_edit
from entities.versions.selectors import newest_number, open_version


@service
def restore_version(*, actor: Member, item_id: UUID, number: int, version: int | None = None) -> Entity:
    """As a new version, so that nothing is lost. `version` is the item's, as the caller read it.

    The values are not checked against the type again. An item may hold one that its type has since dropped, and an edit
    that overwrote it must be one that can be undone.
    """
    access = lock_item(actor, item_id, "update")
    item, earlier = access.item, open_version(actor, access, number)
    require_fresh(item, version)
    old_title = item.title
    changed = put_content(item, {name: getattr(earlier, name) for name in PARTS})
    if not changed:
        raise Conflict("This version is the same as the current one, so there is nothing to restore.")
    save_edit(actor, access, old_title, {"changed": changed, "restored": number})
    RecordVersion.objects.filter(entity_id=item_id, number=newest_number(access)).update(restored_from=number)
    return item
