"""Kinds of item. Each module in an app's `kinds` package registers one, and other code asks `item.kind`."""

from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

if TYPE_CHECKING:
    from accounts.principal import Member
    from entities.models import Entity, Link

# Release 0.1.0 reserved these slugs. An organisation may hold any other that starts with a letter.
DOCUMENT, VIEW, CONVERSATION = _RESERVED = ("document", "view", "conversation")
FOLDER = "-folder"


class ItemKind:
    """A record, of any type. A built-in kind overrides what differs. `Any` stands for a class of `sharing`."""

    slug = plural = ""
    list_route = "records"
    icon = "clipboard-list"

    shown_on_links = ""
    shown_to_guests = "this whole record, with every field"
    sharing_note = ""
    # Set where `fields` holds the kind's own data, which is neither shown nor edited as a record's.
    fields_refusal = ""

    # Templates: parts of its page, its shared page and its share dialog, and the end of "preview as a person".
    section = shared_section = dialog_section = ""
    preview_section = "readers/record.html"

    # The slugs of the kinds that can be inside it. A record's is empty.
    holds: tuple[str, ...] = ()
    # Its links show its contents as a room, and can take uploads. Other kinds' contents are attachments.
    is_room = False
    has_file = False
    has_activity = True
    # Of its title, description, fields and score, which can then also be edited in place.
    keeps_versions = True
    is_kept_in_recent = True
    is_source_of_answers = True
    # A colleague who can only read it may ask its owners to share it outside.
    takes_proposals = False
    # From the start, whatever the organisation's default.
    editors_can_share = False
    # Its links carry a pinned list, chosen from `listed`. A table also shows and downloads that list in columns.
    lists_items = is_table = False

    def page(self, request: HttpRequest, actor: "Member", access: Any) -> HttpResponse | None:
        """In place of a record's page."""
        return None

    def shared_page(self, request: HttpRequest, visit: Any) -> HttpResponse | None:
        """In place of the article that a link opens."""
        return None

    def shared_data(self, request: HttpRequest, visit: Any) -> dict[str, Any]:
        """Further keys of what a link shows in the API."""
        return {}

    def listed(self, actor: "Member", item: "Entity", /) -> "QuerySet[Entity]":
        """What its links may list, readable by the actor and in order."""
        raise NotImplementedError

    def after_pinning(self, link: "Link", item: "Entity", approval: Any) -> None:
        """Fixes whatever else a new link shows. `approval` is the request being approved, if there is one."""

    def for_approver(self, request: Any, pinned: list["Entity"]) -> Any:
        """An `Addition` to what an admin previews. Called while acting as the requester."""


RECORD = ItemKind()
RECORD.holds = (DOCUMENT,)
BUILT_IN_KINDS: dict[str, ItemKind] = {}


def register(kind: type[ItemKind]) -> type[ItemKind]:
    if kind.slug in BUILT_IN_KINDS or not (kind.slug.startswith("-") or kind.slug in _RESERVED):
        raise ValueError(f"A new kind needs an unused slug that starts with a hyphen, not {kind.slug!r}.")
    BUILT_IN_KINDS[kind.slug] = kind()
    return kind
