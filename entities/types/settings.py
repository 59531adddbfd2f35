from typing import Any

from django.dispatch import receiver

from accounts.principal import Member, acting_as, member_of
from accounts.settings.catalogue import ANY_TYPE
from accounts.signals import setting_proposed
from core.errors import invalid
from entities.models import EntityType


@receiver(setting_proposed)
def refuse_unknown_types(*, actor: Member, key: str, value: Any, stored: Any, **kwargs: Any) -> None:
    """A misspelt type would restrict nothing. A rule that is stored already may stay, for a type deleted since."""
    if key != "external_sharing" or not isinstance(value, dict):
        return
    kept = stored if isinstance(stored, dict) else {}
    # A key that may change settings need not be able to list types.
    with acting_as(member_of(actor.user, actor.tenant)):
        slugs = sorted(EntityType.objects.filter(actor.in_tenant).values_list("slug", flat=True))
    for slug, mode in value.items():
        if slug not in (ANY_TYPE, *slugs) and kept.get(slug) != mode:
            raise invalid("value", f"There is no type “{slug[:60]}”. Use * or one of: {', '.join(slugs)}.")
