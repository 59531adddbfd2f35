"""Making tenants and accounts."""

import re

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils.text import slugify

from accounts import audit, roles
from accounts.models import Membership, Tenant, User
from accounts.principal import member_of
from core.addresses import for_delivery, normalised
from core.db import on_violation
from core.errors import Invalid, invalid
from core.text import clean_line

LONGEST_ADDRESS = 254


def clean_email(email: str, field: str = "email") -> str:
    """In the one spelling that is stored and compared."""
    address = normalised(clean_line(field, email, most=LONGEST_ADDRESS))
    delivered_to = for_delivery(address)
    try:
        validate_email(delivered_to)
    except ValidationError as error:
        raise invalid(field, "Not an e-mail address.") from error
    # Mail software decodes =?utf-8?q?boss?=@example.com, and would deliver it to another mailbox.
    if "=?" in address or not (delivered_to.isascii() and delivered_to.isprintable()):
        raise invalid(field, "Not an e-mail address.")
    if len(delivered_to) > LONGEST_ADDRESS:
        raise invalid(field, "This address is too long for mail to reach it.")
    return address


def new_account(*, email: str, display_name: str, password: str) -> User:
    """Checked, and not yet saved."""
    address = clean_email(email)
    name = clean_line("displayName", display_name or address.partition("@")[0], most=100)
    user = User(email=address, display_name=name)
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid(fields={"password": error.messages}) from error
    user.set_password(password)
    return user


@transaction.atomic
def create_tenant(*, name: str, slug: str | None, owner: User) -> Tenant:
    """With its owner in place at once. This needs the database's owner role, so only commands call it."""
    tenant = insert_tenant(name, slug)
    Membership.objects.create(tenant=tenant, user=owner, role_id=roles.OWNER)
    audit.record(member_of(owner, tenant), "tenant.created", after={"name": tenant.name, "slug": tenant.slug})
    return tenant


def insert_tenant(name: str, slug: str | None) -> Tenant:
    name = clean_line("name", name, most=100)
    slug = slug or slugify(name)[:50]
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,49}", slug):
        raise invalid("slug", "Use up to 50 lower-case letters, digits and hyphens.")
    with on_violation("tenant_slug", invalid("slug", f"An organisation called {slug} exists already.")):
        return Tenant.objects.create(name=name, slug=slug)
