from django.db.models import F

from accounts.principal import Member
from core.paging import Page, Window
from entities.access.loading import DisplayName
from entities.access.rule import Access, access_to_each
from entities.models import Entity
from entities.models.bookmarks import Favourite

BOOKMARKS = "bookmarks.own.manage"


def favourites_of(person: Member, window: Window) -> Page[Access]:
    return _marked(person, window, "favourites", "created_at")


def recently_viewed_by(person: Member, window: Window) -> Page[Access]:
    return _marked(person, window, "recent_views", "viewed_at")


def is_favourite(person: Member, access: Access) -> bool:
    return Favourite.objects.filter(user_id=person.user_id, entity_id=access.item.id).exists()


def _marked(person: Member, window: Window, marks: str, moment: str) -> Page[Access]:
    person.require(BOOKMARKS)
    items = Entity.objects.visible_to(person).filter(**{f"{marks}__user_id": person.user_id}).select_related("type")
    shown = items.annotate(marked_at=F(f"{marks}__{moment}"), owner_name=DisplayName("owner_id"))
    page = window.page(shown, "marked_at")
    return Page(access_to_each(person, page.rows), page.next_cursor)
