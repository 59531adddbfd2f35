"""Respells the stored addresses that have an international domain. The log stays as it was written."""

import logging
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.db import migrations
from django.db.models import Q, QuerySet

from core.addresses import normalised

logger = logging.getLogger(__name__)
INTERNATIONAL = r"xn--|[^ -~]"


def respell(apps: Any, schema_editor: Any) -> None:
    def rows(model: str) -> Any:
        return apps.get_model(model).objects.using(schema_editor.connection.alias)

    kept = respell_accounts(rows("accounts.User"))

    def of_person(address: str) -> str:
        """What was meant for an account that keeps its spelling must not pass to its twin."""
        return address if address in kept else normalised(address)

    for model in ("accounts.Invitation", "sharing.AccessRequest", "sharing.LinkVisit"):
        for address in set(rows(model).filter(email__regex=INTERNATIONAL).values_list("email", flat=True)):
            rows(model).filter(email=address).update(email=of_person(address))
    respell_pending_shares(rows("entities.PendingShare"), of_person)
    for link in rows("entities.Link").filter(allowed_emails__regex=INTERNATIONAL):
        link.allowed_emails = each_once(link.allowed_emails)
        link.save(update_fields=["allowed_emails"])
    for request in rows("sharing.ShareRequest").filter(terms__regex=INTERNATIONAL):
        request.terms = respelt_terms(request.terms, of_person)
        request.save(update_fields=["terms"])


def respell_accounts(accounts: QuerySet) -> set[str]:
    """Two accounts at one address stay two. Returns the spellings that are kept for that reason."""
    kept = set()
    for account in accounts.filter(email__regex=INTERNATIONAL).order_by("created_at"):
        address = normalised(account.email)
        if accounts.filter(~Q(id=account.id), email=address).exists():
            logger.warning("%s and %s are one address with two accounts. Both are kept.", account.email, address)
            kept.add(account.email)
        else:
            accounts.filter(id=account.id).update(email=address)
    return kept


def respell_pending_shares(shares: QuerySet, spelling_of: Callable[[str], str]) -> None:
    """Sharing with an address again changes its share, so of two on one item the later stands."""
    latest: dict[tuple[UUID, str], UUID] = {}
    for share in shares.filter(email__regex=INTERNATIONAL).order_by("-created_at"):
        if latest.setdefault((share.entity_id, spelling_of(share.email)), share.id) != share.id:
            share.delete()
    for (item_id, address), share_id in latest.items():
        # A spelling in full-width letters, say, can turn out to be a plain address that has a share already.
        if shares.filter(~Q(id=share_id), entity_id=item_id, email=address).exists():
            shares.filter(id=share_id).delete()
        else:
            shares.filter(id=share_id).update(email=address)


def respelt_terms(terms: dict[str, Any], spelling_of: Callable[[str], str]) -> dict[str, Any]:
    lists = {key: each_once(terms[key]) for key in ("allowed_emails", "recipients") if terms.get(key)}
    person = {
        key: spelling_of(terms[key]) for key in ("email", "name") if terms.get(key) and terms[key] == terms.get("email")
    }
    return terms | lists | person


def each_once(addresses: list[str]) -> list[str]:
    return list(dict.fromkeys(map(normalised, addresses)))


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0006_log_filters"),
        ("entities", "0007_list_order"),
        ("sharing", "0004_opens_outlive_items"),
    ]

    operations = [migrations.RunPython(respell, migrations.RunPython.noop)]
