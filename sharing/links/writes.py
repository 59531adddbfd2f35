"""Writes link rows, for services that have locked the item and checked access."""

from collections.abc import Sequence
from dataclasses import asdict
from uuid import UUID

from accounts import audit
from accounts.principal import Member
from core.crypto import digest, encrypt, new_token
from core.errors import Conflict
from entities.models import Entity, Link
from sharing.links import pins
from sharing.links.selectors import status_of
from sharing.links.terms import Terms

MOST_LINKS = 100


def create(actor: Member, item: Entity, terms: Terms, pinned: Sequence[UUID] | None, *, is_public: bool) -> Link:
    """`pinned` narrows the list that the link shows. None takes all that may go on it."""
    link = Link(tenant_id=item.tenant_id, entity=item, is_public=is_public, maker_id=actor.user_id, **asdict(terms))
    link.created_at = actor.now  # the longest allowed life counts from here, as do the presets
    give_new_token(link)
    link.save()
    log(actor, link, "link.created", None, terms.for_log())
    pins.pin(actor, link, item, pinned)
    return link


def create_for_members(actor: Member, item: Entity, slug: str, terms: Terms) -> Link:
    """Each member sees the rows that they may read, so it pins none."""
    link = Link(
        tenant_id=item.tenant_id,
        entity=item,
        is_public=False,
        is_for_members=True,
        maker_id=actor.user_id,
        **asdict(terms),
    )
    give_new_token(link, slug)
    link.save()
    log(actor, link, "link.created", None, {**terms.for_log(), "isForMembers": True})
    return link


def require_room(item: Entity) -> None:
    if Link.objects.filter(entity=item, revoked_at=None).count() >= MOST_LINKS:
        raise Conflict(f"An item can have {MOST_LINKS} links. Revoke one first.")


def give_new_token(link: Link, token: str | None = None) -> None:
    token = token or new_token()
    link.token_digest, link.encrypted_token = digest(token), encrypt(token)


def revoke(actor: Member, link: Link) -> None:
    before = {"status": status_of(link)}
    link.revoked_at = actor.now
    link.save(update_fields=["revoked_at"])
    log(actor, link, "link.revoked", before, {"status": "revoked"})


def adopt(actor: Member, link: Link) -> None:
    before = {"makerId": link.maker_id}
    link.maker_id, link.suspended_at = actor.user_id, None
    link.save(update_fields=["maker", "suspended_at"])
    log(actor, link, "link.adopted", before, {"makerId": link.maker_id})


def log(actor: Member, link: Link, action: str, before: audit.Details | None, after: audit.Details | None) -> None:
    subject = {"linkId": link.id, "isPublic": link.is_public}
    audit.record(actor, action, entity_id=link.entity_id, subject=subject, before=before, after=after)
