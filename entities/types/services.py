import re
from dataclasses import asdict
from typing import Any

from accounts import audit
from accounts.principal import Member, service
from core.db import on_violation
from core.errors import Conflict, invalid
from core.text import as_uuid, clean_line, clean_text
from entities.models import EntityType
from entities.types.fields import Field, Kind
from entities.types.selectors import open_type

MANAGE_TYPES = "entity_types.team.update"
MOST_FIELDS = 100
MOST_CHOICES = 200
# The first word of each of the product's own addresses, and a few kept for it.
RESERVED_SLUGS = frozenset(
    {
        *("account", "accounts", "admin", "agents", "api", "conversation", "conversations", "criteria"),
        *("connections", "export"),
        *(
            "document",
            "documents",
            "exposure",
            "favourites",
            "healthz",
            "import",
            "invitations",
            "items",
        ),
        *("login", "logout", "mcp", "members", "pages", "present", "recent", "requests", "search"),
        *("settings", "share", "signup", "static", "teams", "tools", "trash", "types", "view", "views"),
        "workspaces",
    }
)


@service
def create_type(*, actor: Member, slug: str, name: str, fields: list[dict[str, Any]], plural: str = "") -> EntityType:
    actor.require(MANAGE_TYPES)
    if not re.fullmatch(r"[a-z][a-z0-9_-]{0,49}", slug) or as_uuid(slug):
        raise invalid("slug", "Use up to 50 lower-case letters, digits and hyphens, starting with a letter.")
    if slug in RESERVED_SLUGS:
        raise invalid("slug", f"/{slug} is one of Latchkey's own addresses. Choose another.")
    values = {
        "slug": slug,
        "name": clean_line("name", name, most=100),
        "plural": _clean_plural(plural),
        "fields": _clean_fields(fields, {}),
    }
    with on_violation("entitytype_slug", Conflict(fields={"slug": ["Another record type has this slug."]})):
        entity_type = EntityType.objects.create(tenant_id=actor.tenant_id, **values)
    audit.record(actor, "type.created", subject={"id": entity_type.id, "name": entity_type.name}, after=values)
    return entity_type


@service
def update_type(
    *,
    actor: Member,
    reference: str,
    name: str | None = None,
    plural: str | None = None,
    fields: list[dict[str, Any]] | None = None,
) -> EntityType:
    """Removing a field keeps its values in the records, where they show under the field's key."""
    entity_type = open_type(actor, reference)
    actor.require(MANAGE_TYPES)
    before = {"name": entity_type.name, "plural": entity_type.plural, "fields": entity_type.fields}
    after = {
        "name": entity_type.name if name is None else clean_line("name", name, most=100),
        "plural": entity_type.plural if plural is None else _clean_plural(plural),
        "fields": entity_type.fields if fields is None else _clean_fields(fields, entity_type.fields_by_key),
    }
    if after != before:
        EntityType.objects.filter(id=entity_type.id).update(**after)
        audit.record(
            actor, "type.updated", subject={"id": entity_type.id, "name": after["name"]}, before=before, after=after
        )
    return open_type(actor, reference)


@service
def delete_type(*, actor: Member, reference: str) -> None:
    entity_type = open_type(actor, reference)
    actor.require(MANAGE_TYPES)
    with on_violation(
        "entity_type", Conflict("This type still has records, perhaps in someone's trash, so it cannot be deleted.")
    ):
        EntityType.objects.filter(id=entity_type.id).delete()
    audit.record(
        actor,
        "type.deleted",
        subject={"id": entity_type.id, "name": entity_type.name},
        before={"fields": entity_type.fields},
    )


def _clean_plural(plural: str) -> str:
    return clean_text("plural", " ".join(plural.split()), most=100)


def _clean_fields(definitions: list[dict[str, Any]], existing: dict[str, Field]) -> list[dict[str, Any]]:
    if len(definitions) > MOST_FIELDS:
        raise invalid("fields", f"A type can have at most {MOST_FIELDS} fields.")
    cleaned: dict[str, Field] = {}
    for position, definition in enumerate(definitions):
        where = f"fields.{position}"
        field = _clean_field(where, definition)
        if field.key in cleaned:
            raise invalid(f"{where}.key", f"Two fields have the key {field.key}.")
        if field.key in existing and existing[field.key].kind != field.kind:
            raise invalid(f"{where}.kind", "A field's kind cannot change. Add a new field instead.")
        cleaned[field.key] = field
    return [asdict(field) for field in cleaned.values()]


def _clean_field(where: str, definition: dict[str, Any]) -> Field:
    key, kind = clean_line(f"{where}.key", definition["key"], most=100), definition["kind"]
    if kind not in Kind.values:
        raise invalid(f"{where}.kind", f"Must be one of: {', '.join(Kind.values)}.")
    given = definition.get("choices", []) if kind == Kind.CHOICE else []
    choices = list(dict.fromkeys(clean_line(f"{where}.choices", choice, most=100) for choice in given))
    if kind == Kind.CHOICE and not 1 <= len(choices) <= MOST_CHOICES:
        raise invalid(f"{where}.choices", f"A choice field needs from 1 to {MOST_CHOICES} choices.")
    currency = (definition.get("currency") or "USD").upper() if kind == Kind.MONEY else ""
    if currency and not re.fullmatch(r"[A-Z]{3}", currency):
        raise invalid(f"{where}.currency", "Must be a three-letter code such as EUR.")
    label = clean_line(f"{where}.label", definition.get("label") or key, most=100)
    return Field(key, label, kind, definition.get("public", False), choices, currency)
