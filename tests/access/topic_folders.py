"""Folders in the sweep: their routes, and a hidden room with a document in it and an accepted agreement."""

from django.core.files.base import ContentFile

from entities.documents.services import upload_document
from entities.folders.services import create_folder
from sharing.links.services import create_link
from sharing.visits.agreements import accept
from sharing.visits.door import Door

PAGE, COMMENT = "/pages/<int:number>", "/comments/<uuid:comment_id>"
INNER = "share/<str:token>/items/<uuid:inner_id>"
ITEM_ROUTES = {
    *(f"items/<uuid:item_id>/{tail}" for tail in ("zip", "visitors", "acceptances")),
    *(f"items/<uuid:item_id>/share/{tail}" for tail in ("inherits", "held-back")),
    *(f"api/entities/<uuid:item_id>/{tail}" for tail in ("zip", "visitors", "acceptances", "acceptances/export")),
}
BOTH = ("", "/zip", "/comments", COMMENT, "/file", PAGE, "/text")
TOKEN_ROUTES = {
    *(INNER + tail for tail in (*BOTH, "/download", "/edit", f"{COMMENT}/delete", f"{PAGE}/lines", "/find")),
    *(f"api/{INNER}{tail}" for tail in (*BOTH, "/export")),
    *(f"share/<str:token>/{tail}" for tail in ("zip", "uploads")),
    *(f"api/share/<str:token>/{tail}" for tail in ("zip", "uploads", "items", "agreement")),
}
MEMBER_ROUTES = {"-/folders", "-/zip", "-/move", "api/folders"}


def furnish(cast, item):
    owner = cast.member.actor
    folder = create_folder(actor=owner, title="Zebra room", visibility="private")
    upload_document(actor=owner, file=ContentFile(b"Zebra terms", "Zebra terms.txt"), parent_id=folder.id)
    link = create_link(actor=owner, item_id=folder.id, name="Zebra bidder", agreement="Zebra secrecy")
    accept(Door.at(link.token), "Zebra reader")
    return {}
