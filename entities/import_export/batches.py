"""Saves many new records at once, leaving the slugs and log entries that saving each would."""

import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.utils import timezone

from accounts import audit
from accounts.models import AuditEvent
from accounts.principal import Member
from core.rows import insert_copies
from entities.models import Entity, EntityType
from entities.records.slugs import new_slug, save_with_new_slug

Columns = dict[str, Any]


@dataclass(slots=True)
class NewRecord:
    """What one row of a file decides. An `Entity` takes longer to make than the row takes to read."""

    type: EntityType
    visibility: str
    title: str = ""
    description: str = ""
    score: int | None = None
    fields: dict[str, Any] = field(default_factory=dict)

    def columns(self, item_id: str) -> Columns:
        now = timezone.now().isoformat()
        return {
            "id": item_id,
            "created_at": now,
            "updated_at": now,
            "slug": new_slug(self.title, self.type),
            "visibility": self.visibility,
            "title": self.title,
            "description": self.description,
            "score": self.score,
            "fields": self.fields,
        }


def neighbouring_ids() -> Iterator[str]:
    """Random, but with one first byte, so that a batch touches a few pages of each index and not one a row."""
    first = secrets.token_bytes(1)
    while True:
        yield str(UUID(bytes=first + secrets.token_bytes(15), version=4))


def save_records(actor: Member, blank: Entity, rows: Sequence[Columns]) -> None:
    """`blank` has the columns that they share."""
    unsaved = rows
    # Among many rows of one title, two can draw the same slug.
    while insert_copies(blank, unsaved) < len(unsaved):
        saved = set(map(str, Entity.objects.filter(id__in=[row["id"] for row in unsaved]).values_list("id", flat=True)))
        unsaved = [row | {"slug": new_slug(row["title"], blank.type)} for row in unsaved if row["id"] not in saved]
    entries = [
        {
            "id": entry_id,
            "created_at": row["created_at"],
            "entity_id": row["id"],
            "after": {"visibility": row["visibility"]},
        }
        for row, entry_id in zip(rows, neighbouring_ids(), strict=False)
    ]
    insert_copies(audit.entry(actor, "item.created"), entries)


def save_batch(actor: Member, items: Sequence[Entity]) -> None:
    """Kept for scripts written against release 0.1.0."""
    for item in items:
        save_with_new_slug(item)
    AuditEvent.objects.bulk_create(
        audit.entry(actor, "item.created", entity_id=item.id, after={"visibility": item.visibility}) for item in items
    )
