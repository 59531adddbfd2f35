"""Saves many new records at once, leaving the slugs and log entries that saving each would."""

from collections.abc import Sequence

from accounts import audit
from accounts.models import AuditEvent
from accounts.principal import Member
from entities.models import Entity
from entities.records.slugs import new_slug


def save_batch(actor: Member, items: Sequence[Entity]) -> None:
    unsaved = items
    while unsaved:
        for item in unsaved:
            item.slug = new_slug(item)
        # Among many rows of one title, two can draw the same slug.
        Entity.objects.bulk_create(unsaved, ignore_conflicts=True)
        saved = set(Entity.objects.filter(id__in=[item.id for item in unsaved]).values_list("id", flat=True))
        unsaved = [item for item in unsaved if item.id not in saved]
    AuditEvent.objects.bulk_create(
        audit.entry(actor, "item.created", entity_id=item.id, after={"visibility": item.visibility}) for item in items
    )
