from uuid import UUID

from accounts.principal import Member, service
from core.errors import Conflict
from entities.access.selectors import lock_item
from entities.comments.mentions import mentioned_in
from entities.comments.selectors import open_comment
from entities.models import ShareRole
from sharing.shares.selectors import Share
from sharing.shares.services import share_item


@service
def share_with_mentioned(*, actor: Member, item_id: UUID, comment_id: UUID, user_id: UUID | None) -> Share:
    """For colleagues only: a guest is let in through the share dialog, which says what they would see."""
    access = lock_item(actor, item_id, "share")
    mentioned = mentioned_in(actor, open_comment(actor, access, comment_id).row)
    person = next((each for each in mentioned if each.id == user_id and not each.is_guest), None)
    if person is None:
        raise Conflict("This comment mentions no such colleague.")
    # The offer may be old, and must not lower a role that they were given since.
    if person.can_read:
        raise Conflict(f"{person.name} can open this already.")
    return share_item(actor=actor, item_id=item_id, user_id=person.id, role=ShareRole.COMMENTER)
