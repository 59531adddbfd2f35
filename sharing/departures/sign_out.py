from uuid import UUID, uuid4

from accounts.models import Membership, TokenFamily, User
from accounts.principal import Principal, acting_as
from core.db import lock_until_commit


def sign_out_if_in_no_organisation(user_id: UUID) -> None:
    """Or an invitation back would revive their sessions and tokens. One organisation never ends another's."""
    # Two organisations that remove them at once take turns here, and the second sees the first.
    lock_until_commit(f"departure {user_id}")
    with acting_as(Principal(user_id=user_id)):
        if Membership.objects.filter(user_id=user_id).exists():
            return
        TokenFamily.objects.filter(user_id=user_id).delete()
        # A session names its user only inside its encrypted contents. So none is sought: each fails at its next use.
        User.objects.filter(id=user_id).update(sign_in_salt=uuid4())
