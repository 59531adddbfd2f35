"""This topic's part of the sweep: its routes, and its rows on the hidden item."""

from django.core.files.base import ContentFile

from entities.documents.reader import Reading
from entities.documents.services import add_version, attach_file, keep_reading, set_clean_downloads

PAGE = "pages/<int:number>"
VIEWER = ("file", "text", "find", PAGE, f"{PAGE}/lines")
VERSION = "versions/<int:number>"
ITEM_ROUTES = {
    *(
        f"documents/<uuid:item_id>/{tail}"
        for tail in (*VIEWER, "progress", "read", "downloads", VERSION, f"{VERSION}/restore")
    ),
    *(f"api/documents/<uuid:item_id>{tail}" for tail in ("", "/file", "/text", f"/{PAGE}", "/downloads", "/versions")),
    *(f"api/entities/<uuid:item_id>/{tail}" for tail in ("file", "versions", f"{VERSION}/restore")),
    f"items/<uuid:item_id>/preview/link/<uuid:link_id>/{PAGE}",
    f"items/<uuid:item_id>/preview/person/<uuid:reader_id>/{PAGE}",
    "items/<uuid:item_id>/share/links/<uuid:link_id>/visits",
    "api/share-tokens/<uuid:link_id>/visits",
}
TOKEN_ROUTES = {
    *(f"share/<str:token>/{tail}" for tail in (*VIEWER, "reading-time")),
    *(f"api/share/<str:token>/{tail}" for tail in ("file", "text", PAGE)),
}
MEMBER_ROUTES = {"document", "documents", "api/documents", "search", "search/suggestions", "api/search"}


def furnish(cast, item):
    """Returns the values of the route parameters that are this topic's own."""
    owner = cast.member.actor
    attach_file(actor=owner, item_id=item.id, file=ContentFile(b"Zebra contract", "Zebra contract.txt"))
    keep_reading(actor=owner, item_id=item.id, reading=Reading("Zebra contract"))
    # Its pages stay undrawn, which is quicker, and is no reason for a 404.
    add_version(actor=owner, item_id=item.id, file=ContentFile(b"%PDF-", "Zebra contract.pdf"))
    keep_reading(actor=owner, item_id=item.id, reading=Reading("Zebra contract"))
    set_clean_downloads(actor=owner, item_id=item.id, is_on=True)
    return {"number": 1}
