"""Sample data for `latchkey serve --demo`. Every person and company in it is made up."""

import os

from django.contrib.auth.hashers import make_password
from django.db import transaction

from accounts.models import Membership, Tenant, User
from accounts.principal import Member, member_of
from latchkey import environment
from latchkey.samples import (
    agents,
    conversations,
    discussion,
    documents,
    imports,
    organisation,
    records,
    room,
    saved_views,
)

TENANTS = {"acme": "Acme (sample)", "globex": "Globex (sample)"}
ACCOUNTS = {
    "owner@acme.example": ("Olivia Ortega", "system_admin"),
    "admin@acme.example": ("Adam Achebe", "tenant_admin"),
    "editor@acme.example": ("Edith Engel", "editor"),
    "member@acme.example": ("Maya Mehta", "member"),
    "member2@acme.example": ("Marco Moretti", "member"),
    "viewer@acme.example": ("Vera Vance", "viewer"),
    "guest@acme.example": ("Gus Grant", "guest"),
    "owner@globex.example": ("Hana Hayashi", "system_admin"),
}


@transaction.atomic
def fill_empty_database() -> None:
    if Tenant.objects.exists() or User.objects.exists():
        return
    password = make_password(_password())
    tenants = {slug: Tenant.objects.create(slug=slug, name=name) for slug, name in TENANTS.items()}
    cast: dict[str, Member] = {}
    for email, (name, role) in ACCOUNTS.items():
        handle = email.removesuffix(".example")
        tenant = tenants[handle.partition("@")[2]]
        user = User.objects.create(email=email, display_name=name, password=password)
        Membership.objects.create(tenant=tenant, user=user, role_id=role)
        cast[handle] = member_of(user, tenant)
    for part in (records, organisation, documents, room, discussion, imports, saved_views, conversations, agents):
        part.fill(cast)


def how_to_sign_in() -> str:
    account = User.objects.filter(email="member@acme.example").first()
    if account is None:
        return "The database already holds data, so no sample data was added.\n"
    if not account.check_password(_password()):
        advice = "the password that it was given earlier"
    elif os.environ.get("LATCHKEY_DEMO_PASSWORD"):
        advice = "the password in LATCHKEY_DEMO_PASSWORD"
    else:
        advice = f"the password {_password()}"
    return (
        f"Sign in as {account.email} with {advice}\n"
        "The other sample accounts share it: owner@, admin@, editor@, member2@, viewer@ and guest@acme.example, "
        "and owner@globex.example.\n"
    )


def _password() -> str:
    """Unless one is set, random for each install and the same at every start."""
    return os.environ.get("LATCHKEY_DEMO_PASSWORD") or environment.derived_secret("demo password")[:16]
