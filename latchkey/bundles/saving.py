"""A workspace's set-up as a bundle. Each entry is built key by key, so nothing rides along unseen."""

from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from typing import Any
from uuid import UUID

from django.utils.text import get_text_list

from accounts import audit, named
from accounts.models import Membership
from accounts.principal import Member, service
from assistant.models.agents import Agent
from core.errors import Conflict, invalid
from entities.access.rule import Access
from entities.models import TEAM_VISIBLE, EntityType
from entities.models.criteria import CriteriaSet
from entities.saved_views.services import payload_of
from entities.saved_views.state import State
from entities.types.fields import Field, Kind
from latchkey.bundles.format import FORMAT, MOST, MOST_BYTES, VERSION, Bundle, as_file
from latchkey.bundles.parts import Folder, Parts, parts_of
from latchkey.bundles.payloads import portable_payload
from latchkey.bundles.scrubbing import Scrubber

NOUNS = {
    "types": "record type",
    "views": "view",
    "criteriaSets": "criteria set",
    "pages": "page",
    "agents": "agent",
    "folders": "folder",
}


@dataclass
class Entry:
    """One thing that a bundle could hold."""

    part: str
    id: UUID
    content: dict[str, Any] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    is_usual: bool = True

    @property
    def name(self) -> str:
        return str(self.content.get("name") or self.content["title"])

    @property
    def note(self) -> str:
        return f"Taken out: {get_text_list(list(dict.fromkeys(self.left_out)), 'and')}." if self.left_out else ""


@service
def save_bundle(
    *, actor: Member, workspace_id: UUID, add: Collection[UUID] = (), omit: Collection[UUID] = ()
) -> Bundle:
    """`add` names further record types. A type that a saved view or agent needs is saved in any case."""
    draft = Draft(actor, parts_of(actor, workspace_id))
    for name, ids in (("add", add), ("omit", omit)):
        if set(ids) - {entry.id for entry in draft.entries}:
            raise invalid(name, "This names something that is no part of the workspace\u2019s set-up, or is no longer.")
    return _saved(actor, draft, {each.id for each in draft.entries if each.is_usual or each.id in add} - set(omit))


@service
def save_chosen(*, actor: Member, workspace_id: UUID, chosen: set[UUID]) -> Bundle:
    """By what was ticked, so that nothing made since the page was read goes out unseen."""
    return _saved(actor, Draft(actor, parts_of(actor, workspace_id)), chosen)


def _saved(actor: Member, draft: "Draft", chosen: set[UUID]) -> Bundle:
    bundle = draft.bundle(chosen)
    for part, most in MOST.items():
        if len(bundle[part]) > most:
            raise Conflict(
                f"A bundle holds at most {most} {NOUNS[part]}s, and this has {len(bundle[part])}. Leave some out."
            )
    if len(as_file(bundle)) > MOST_BYTES:
        raise Conflict(f"A bundle can be at most {MOST_BYTES // 10**6} MB. Leave out some of the longest pages.")
    counts = {part: len(bundle[part]) for part in MOST}
    audit.record(actor, "bundle.saved", subject=named.subject_of(draft.parts.workspace), after=counts)
    return bundle


class Draft:
    def __init__(self, actor: Member, parts: Parts) -> None:
        actor.require("members.team.read")
        people = Membership.objects.filter(actor.in_tenant, user__is_agent=False)
        slugs = [each.slug for each in parts.types]
        self.parts = parts
        self.scrubber = Scrubber(
            people.values_list("user__display_name", flat=True), slugs, parts.used_slugs.intersection(slugs)
        )
        self.fields_of: dict[str, dict[str, Field]] = {"": {}}
        self.slug_in_bundle = {"": ""}
        self.spare_slugs = (slug for number in count(1) if (slug := f"type-{number}") not in slugs)
        self.entries = [self._type(each) for each in parts.types]
        self.entries += [
            *filter(None, map(self._view, parts.views)),
            *map(self._set, parts.sets),
            *(self._entry("pages", each.id, title=each.title, body=each.body) for each in parts.pages),
            *map(self._agent, parts.agents),
            *map(self._folder, parts.folders),
        ]

    def bundle(self, chosen: set[UUID]) -> Bundle:
        kept = list(self._kept(chosen))
        notes = [f"The {NOUNS[each.part]} “{each.name}”. {each.note}" for each in kept if each.note]
        return {
            "format": FORMAT,
            "version": VERSION,
            "name": self.scrubber.scrub(self.parts.workspace.name)[0],
            **{part: [each.content for each in kept if each.part == part] for part in MOST},
            "leftOut": notes,
        }

    def _kept(self, chosen: set[UUID]) -> Iterator[Entry]:
        contents = [each.content for each in self.entries if each.id in chosen]
        needed = {each.get("triggerType") or each.get("payload", {}).get("type") for each in contents}
        omitted_level = None
        for entry in self.entries:
            if entry.part == "folders":
                # What is inside a folder goes with it.
                if omitted_level and entry.content["level"] > omitted_level:
                    continue
                omitted_level = None if entry.id in chosen else entry.content["level"]
            if entry.id in chosen or (entry.part == "types" and entry.content["slug"] in needed):
                yield entry

    def _entry(self, part: str, row_id: UUID, **texts: str) -> Entry:
        entry = Entry(part, row_id)
        entry.content = {name: self._scrubbed(entry, text) for name, text in texts.items() if text}
        return entry

    def _scrubbed(self, entry: Entry, text: str) -> str:
        text, taken = self.scrubber.scrub(text)
        entry.left_out += taken
        return text

    def _type(self, entity_type: EntityType) -> Entry:
        entry = self._entry("types", entity_type.id, name=entity_type.name, plural=entity_type.plural)
        entry.is_usual = entity_type.slug in self.parts.used_slugs
        fields = {}
        for key, each in entity_type.fields_by_key.items():
            # An import makes a column's header the key, and a choice of each value.
            if self._scrubbed(entry, key) == key:
                choices = [choice for choice in each.choices if self._scrubbed(entry, choice) == choice]
                kind = Kind.TEXT.value if each.kind == Kind.CHOICE and not choices else each.kind
                fields[key] = replace(each, label=self._scrubbed(entry, each.label), kind=kind, choices=choices)
        self.fields_of[entity_type.slug] = fields
        definitions = [{name: value for name, value in asdict(each).items() if value} for each in fields.values()]
        is_plain = self._scrubbed(entry, entity_type.slug) == entity_type.slug
        slug = self.slug_in_bundle[entity_type.slug] = entity_type.slug if is_plain else next(self.spare_slugs)
        entry.content = {"slug": slug, **entry.content, "fields": definitions}
        return entry

    def _view(self, access: Access) -> Entry | None:
        item = access.item
        state = State.of_payload(payload_of(item))
        if state.type not in self.fields_of:
            return None  # its type is gone, so it lists nothing
        entry = self._entry("views", item.id, name=item.title, description=item.description)
        payload, dropped = portable_payload(payload_of(item), self.fields_of[state.type])
        entry.content["payload"] = payload | {"type": self.slug_in_bundle[state.type]}
        entry.left_out += dropped
        if state.filters.get("workspaceId", "") not in ("", str(self.parts.workspace.id)):
            entry.left_out.append("its filter on another workspace")
        flags = {
            "restricted": item.visibility not in TEAM_VISIBLE,
            "allWorkspaces": not state.filters.get("workspaceId"),
        }
        entry.content |= {name: True for name, is_set in flags.items() if is_set}
        return entry

    def _set(self, row: CriteriaSet) -> Entry:
        entry = self._entry("criteriaSets", row.id, name=row.name)
        entry.content["criteria"] = []
        for each in row.criteria:
            label = self._scrubbed(entry, each["label"])
            # A key is usually made from its label.
            key = (
                {"key": each["key"]}
                if (label, self._scrubbed(entry, each["key"])) == (each["label"], each["key"])
                else {}
            )
            entry.content["criteria"].append({**key, "label": label, "weight": each["weight"], "scale": each["scale"]})
        return entry

    def _agent(self, agent: Agent) -> Entry:
        entry = self._entry("agents", agent.id, name=agent.name, instructions=agent.instructions)
        is_type_gone = agent.trigger_type not in self.fields_of
        entry.content |= {
            "kind": agent.kind,
            "role": agent.role_id,
            "heartbeatMinutes": agent.heartbeat_minutes,
            "triggers": [] if is_type_gone else agent.triggers,
            "triggerType": self.slug_in_bundle.get(agent.trigger_type, ""),
            "dailyCap": agent.daily_cap,
        }
        return entry

    def _folder(self, folder: Folder) -> Entry:
        item = folder.access.item
        entry = self._entry("folders", item.id, title=item.title, description=item.description)
        is_open = item.inherits and not item.held_back if folder.level > 1 else item.visibility in TEAM_VISIBLE
        entry.content |= {"level": folder.level} | ({} if is_open else {"restricted": True})
        return entry
