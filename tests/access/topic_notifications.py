"""This topic's part of the sweep: its routes, and its rows on the hidden item."""

from accounts.principal import acting_as
from core.paging import Window
from entities.comments.services import add_comment
from sharing.notifications.selectors import notifications_of
from sharing.notifications.services import choose_mail

TAILS = ("", "/mail", "/read", "/<uuid:notification_id>/read")

ITEM_ROUTES = {"items/<uuid:item_id>/comments/<uuid:comment_id>/share"}
TOKEN_ROUTES = set()
MEMBER_ROUTES = {"api/notifications/count", *(f"{root}/notifications{tail}" for root in ("-", "api") for tail in TAILS)}


def furnish(cast, item):
    """Everyone from whom the item is hidden is mentioned on it."""
    choose_mail(actor=cast.member2.actor, choices={"versions": "daily"})
    names = " ".join(f"@{cast[handle].name}" for handle in ("owner", "admin", "editor", "viewer"))
    add_comment(actor=cast.member.actor, item_id=item.id, body=f"Zebra news for {names}")
    with acting_as(guest := cast.guest.actor):
        return {"notification_id": notifications_of(guest, Window()).rows[0].id}
