"""A link to a view under a chosen slug. That can be guessed, so only members get in, and it is no way out."""

import re
from dataclasses import fields
from typing import Unpack
from uuid import UUID

from django.db import IntegrityError, transaction

from accounts import people
from accounts.principal import Member, service
from core.api.serializers import camel_case
from core.db import violated_constraint
from core.errors import Conflict, invalid
from entities.access.selectors import lock_item
from entities.models import Link, Visibility
from entities.saved_views.services import open_view
from sharing.levels import store_visibility
from sharing.links import writes
from sharing.links.terms import LinkOptions, Terms

MOST_SLUG = 100
ITS_TERMS = ("name", "role", "expires_at", "passcode_hash", "allow_download", "paused")


@service
def create_members_link(*, actor: Member, view_id: UUID, slug: str, **options: Unpack[LinkOptions]) -> Link:
    open_view(actor, view_id, "share")
    item = lock_item(actor, view_id, "share").item
    check_slug("slug", slug)
    terms = Terms(name=f"/{slug}"[:100]).with_options(options, actor.now)
    require_its_terms(terms)
    writes.require_room(item)
    if item.visibility == Visibility.PRIVATE:
        store_visibility(actor, item, Visibility.SHARED)
    try:
        # The index judges, since the link that has the slug may be hidden from the actor.
        with transaction.atomic():
            return writes.create_for_members(actor, item, slug, terms)
    except IntegrityError as error:
        if violated_constraint(error) != "link_token":
            raise
        raise Conflict(fields={"slug": [f"Another view has the slug {slug}. Choose a different one."]}) from error


def check_slug(field: str, slug: str) -> None:
    if len(slug) > MOST_SLUG or not re.fullmatch(r"[\w-]+", slug, re.ASCII):
        raise invalid(field, f"Use 1 to {MOST_SLUG} letters, digits, hyphens and underscores.")


def require_its_terms(terms: Terms) -> None:
    for each in fields(terms):
        if each.name not in ITS_TERMS and getattr(terms, each.name) != getattr(Terms(), each.name):
            raise invalid(camel_case(each.name), "Does not apply to a link for members.")


def require_colleagues(actor: Member, addresses: list[str]) -> None:
    """Its mail names the view, which must not go outside by this door."""
    for address in addresses:
        member = people.member_with_email(actor, address)
        if member is None or member.role.is_outsider:
            raise invalid("recipients", f"The link would not open for {address}. It is for members only.")
