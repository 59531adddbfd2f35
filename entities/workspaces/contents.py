"""What a workspace holds, as far as the reader can see. Act as the reader first."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q
from django.urls import reverse

from accounts.principal import Member
from core.paging import Page, Window
from entities.access.listing import newest_visible
from entities.access.rule import Access
from entities.access.selection import Selection
from entities.criteria.sets import READ_SETS, visible_sets
from entities.custom_pages.selectors import listed_pages
from entities.folders.selectors import at_the_top, folders_among
from entities.kinds import FOLDER, VIEW

MOST_ON_SHELF = 12
LOOKED_FOR = MOST_ON_SHELF + 1


class Shelf(NamedTuple):
    """The things of one kind, by name. `all_url` lists those that do not fit."""

    label: str
    icon: str
    links: Sequence[tuple[str, str]]
    all_url: str

    @property
    def shown(self) -> Sequence[tuple[str, str]]:
        return self.links[:MOST_ON_SHELF]

    @property
    def has_more(self) -> bool:
        return len(self.links) > MOST_ON_SHELF


def shelves_of(actor: Member, workspace_id: UUID) -> list[Shelf]:
    here = Selection().in_workspace(workspace_id)
    folders = folders_among(actor, at_the_top(here), LOOKED_FOR)
    views = newest_visible(actor, here.of_type(VIEW), Window(LOOKED_FOR)).rows
    pages = listed_pages(actor).filter(workspace_id=workspace_id)[:LOOKED_FOR]
    sets = (
        visible_sets(actor).filter(workspace_id=workspace_id).order_by("name")[:LOOKED_FOR]
        if actor.has(READ_SETS)
        else []
    )
    return [
        Shelf("Folders", "folder", _links_to(folders), f"{reverse('documents')}?workspaceId={workspace_id}"),
        Shelf("Views", "list-filter", sorted(_links_to(views)), reverse("views")),
        Shelf("Pages", "book-open", [(each.title, each.get_absolute_url()) for each in pages], reverse("custom-pages")),
        Shelf(
            "Criteria", "list-checks", [(each.name, each.get_absolute_url()) for each in sets], reverse("criteria-sets")
        ),
    ]


def off_the_shelves(actor: Member, workspace_id: UUID, window: Window) -> Page[Access]:
    selection = Selection().in_workspace(workspace_id).where(~Q(type__slug__in=(FOLDER, VIEW)))
    return newest_visible(actor, selection, window)


def _links_to(found: Iterable[Access]) -> list[tuple[str, str]]:
    return [(access.item.title, access.item.get_absolute_url()) for access in found]
