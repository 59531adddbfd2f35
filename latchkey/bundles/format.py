"""The bundle file. This checks its shape; the services that install its parts check their values."""

import json
from itertools import islice
from typing import Any

from rest_framework import serializers

from assistant.models.agents import AgentKind
from core.api.exceptions import field_errors
from core.api.serializers import Boolean, Choice, Integer, Serializer, Text
from core.errors import Invalid, invalid
from core.tables.decoding import decode
from core.text import TOO_DEEP, check_json
from entities.types.api import FieldSerializer

FORMAT, VERSION = "latchkey-bundle", 1
MOST_BYTES = 1_000_000
MOST = {"types": 50, "views": 100, "criteriaSets": 50, "pages": 50, "agents": 20, "folders": 300}
MOST_OBJECTIONS = 10

# As it stands in the file.
Bundle = dict[str, Any]


def _optional_text(**options: Any) -> Text:
    return Text(required=False, allow_blank=True, **options)


class BundleTypeSerializer(Serializer):
    slug = Text()
    name = Text()
    plural = _optional_text()
    fields = FieldSerializer(many=True, required=False)  # type: ignore[assignment]


class BundlePayloadSerializer(Serializer):
    type = _optional_text(help_text="The slug of one of the bundle's types.")
    filters = serializers.DictField(required=False)
    sort = _optional_text()
    columns = serializers.ListField(child=Text(), required=False)
    form = Boolean(required=False)


class BundleViewSerializer(Serializer):
    name = Text()
    description = _optional_text()
    payload = BundlePayloadSerializer()
    restricted = Boolean(required=False, help_text="It starts private to whoever installs it.")
    all_workspaces = Boolean(required=False, help_text="It lists records from outside the new workspace too.")


class BundleCriterionSerializer(Serializer):
    key = Text(required=False)
    label = Text()  # type: ignore[assignment]
    weight = Integer(required=False)
    scale = Integer(required=False)


class BundleCriteriaSetSerializer(Serializer):
    name = Text()
    criteria = BundleCriterionSerializer(many=True)


class BundlePageSerializer(Serializer):
    title = Text()
    body = _optional_text()


class BundleAgentSerializer(Serializer):
    name = Text()
    instructions = Text()
    kind = Choice(AgentKind.choices, required=False)
    role = Text(required=False, help_text="The role that it was written for. It is installed as a viewer.")
    heartbeat_minutes = Integer(required=False)
    triggers = serializers.ListField(child=Text(), required=False)
    trigger_type = _optional_text(help_text="The slug of one of the bundle's types.")
    daily_cap = Integer(required=False)


class BundleFolderSerializer(Serializer):
    title = Text()
    description = _optional_text()
    level = Integer(required=False, help_text="1 unless given. It goes in the last folder of the level before.")
    restricted = Boolean(required=False, help_text="It starts private to whoever installs it.")


def _part(name: str, row: type[Serializer]) -> Any:
    too_many = {"max_length": "A bundle can have at most {max_length} of these."}
    return serializers.ListField(child=row(), required=False, max_length=MOST[name], error_messages=too_many)


class BundleSerializer(Serializer):
    format = Text(help_text=f"`{FORMAT}`")
    version = Integer(help_text=str(VERSION))
    name = Text()
    description = _optional_text()
    types = _part("types", BundleTypeSerializer)
    views = _part("views", BundleViewSerializer)
    criteria_sets = _part("criteriaSets", BundleCriteriaSetSerializer)
    pages = _part("pages", BundlePageSerializer)
    agents = _part("agents", BundleAgentSerializer)
    folders = _part("folders", BundleFolderSerializer)
    left_out = serializers.ListField(child=Text(), required=False, help_text="What saving took out. Never installed.")


def as_file(bundle: Bundle) -> bytes:
    return (json.dumps(bundle, ensure_ascii=False, indent=2) + "\n").encode()


def read_file(data: bytes) -> Bundle:
    if len(data) > MOST_BYTES:
        raise invalid("bundle", f"A bundle can be at most {MOST_BYTES // 10**6} MB.")
    try:
        text = decode(data)[0].strip()
    except Invalid as error:
        raise invalid("bundle", "This file is not UTF-8 text. A bundle is JSON, saved as UTF-8.") from error
    if not text:
        raise invalid("bundle", "This file is empty.")
    try:
        return checked(json.loads(text, object_pairs_hook=_each_key_once))
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise invalid("bundle", f"This file is not valid JSON, at {where}: {error.msg}.") from error
    except RecursionError as error:
        raise invalid("bundle", TOO_DEEP) from error
    except ValueError as error:
        raise invalid("bundle", "A number in this file has too many digits.") from error


def checked(given: Any) -> Bundle:
    """With every part present, if only as an empty list."""
    if not isinstance(given, dict) or given.get("format") != FORMAT:
        raise invalid("bundle", f'This is not a bundle, which is a JSON object with "format": "{FORMAT}".')
    # Before the shape, since a later version may have parts that this one does not know.
    if type(version := given.get("version")) is not int or version < 1:
        raise invalid("bundle.version", f"Must be the number {VERSION}.")
    if version > VERSION:
        raise invalid("bundle.version", f"This bundle needs a newer Latchkey. This one reads version {VERSION}.")
    check_json(given, ("bundle",))
    shape = BundleSerializer(data=given)
    if not shape.is_valid():
        raise Invalid(fields=dict(islice(field_errors(shape.errors, ("bundle",)), MOST_OBJECTIONS)))
    bundle: Bundle = {part: [] for part in MOST} | given
    _check_references(bundle)
    return bundle


def _check_references(bundle: Bundle) -> None:
    slugs = [each["slug"] for each in bundle["types"]]
    for position, slug in enumerate(slugs):
        if slug in slugs[:position]:
            raise invalid(f"bundle.types.{position}.slug", "Another type in the bundle has this slug.")
    named = {f"views.{at}.payload.type": each["payload"].get("type") for at, each in enumerate(bundle["views"])}
    named |= {f"agents.{at}.triggerType": each.get("triggerType") for at, each in enumerate(bundle["agents"])}
    for where, slug in named.items():
        if slug and slug not in slugs:
            known = ", ".join(f"“{each[:50]}”" for each in slugs) or "none"
            raise invalid(f"bundle.{where}", f"The bundle has no type “{slug[:50]}”. Its types are: {known}.")
    deepest = 1
    for position, folder in enumerate(bundle["folders"]):
        if not 1 <= folder.get("level", 1) <= deepest:
            raise invalid(
                f"bundle.folders.{position}.level", f"After the folder before it, must be from 1 to {deepest}."
            )
        deepest = folder.get("level", 1) + 1


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A parser would keep the last, and drop the rest without a word."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise invalid("bundle", f"One object in this file has the key {json.dumps(key[:50])} twice.")
        found[key] = value
    return found
