from typing import Any

from django.dispatch import receiver

from accounts.brand.letterhead import letterhead_of
from accounts.models import Team
from accounts.principal import Member
from accounts.signals import admin_joined_team
from core import mail
from core.db import fetch_value


@receiver(admin_joined_team)
def tell_owners(*, actor: Member, team: Team, **kwargs: Any) -> None:
    """Joining a team opens what is shared with it, and an admin must not get into an item unnoticed."""
    text = f"{actor.user}, an admin of {actor.tenant}, can now open the restricted items of yours that reach {team}."
    for address in fetch_value("SELECT latchkey.owners_sharing_with(%s)", [team.id]):
        mail.send(
            address,
            f"{actor.user} joined the team {team}",
            [text, "The activity of each shared item shows it."],
            letterhead=letterhead_of(actor.tenant_id),
        )
