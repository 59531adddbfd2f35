"""Saved views in the sweep: their routes, and a hidden view whose link pins the hidden item."""

from entities.saved_views.services import create_view
from sharing.links.services import create_link

OF_A_LINK = {
    "items/<uuid:item_id>/share/members-link/<uuid:link_id>",
    "items/<uuid:item_id>/share/links/<uuid:link_id>/list",
    "api/share-tokens/<uuid:link_id>/list",
}
# These name a view. The sweep gives them the hidden view's id.
VIEW_ROUTES = {
    "present/<uuid:item_id>",
    "views/<uuid:item_id>/save",
    "views/<uuid:item_id>/invite",
    "items/<uuid:item_id>/share/members-link",
    *OF_A_LINK,
    "view/<str:reference>",
    *(f"api/views/<uuid:item_id>{tail}" for tail in ("", "/rows", "/form", "/submissions", "/link", "/share")),
    "api/views/<uuid:item_id>/share/<uuid:share_id>",
}
TARGETS = {"view_id": VIEW_ROUTES}
ITEM_ROUTES = {"api/entities/<uuid:item_id>/link-preview", *VIEW_ROUTES}
TOKEN_ROUTES = {
    "share/<str:token>/view",
    *(f"api/views/{word}/<str:token>{tail}" for word in ("link", "slug") for tail in ("", "/auth")),
}
MEMBER_ROUTES = {"views", "views/menu", "views/new", "api/views"}


def furnish(cast, item):
    payload = {"type": "deal", "filters": {"stage": "Zebra stage"}, "form": True}
    view = create_view(actor=cast.member.actor, name="Zebra view", payload=payload)
    link = create_link(actor=cast.member.actor, item_id=view.id)
    share = cast.member.shares(view, cast.member2)
    return {"view_share_id": share.id, "view_link_id": link.id, "view_id": view.id, "inner_id": item.id}
