"""This topic's part of the sweep: its routes, and its rows on the hidden item."""

from entities.custom_pages.services import create_page
from entities.import_export.uploads import store_upload

# An upload is as hidden as a private item.
ITEM_ROUTES = {f"import/<uuid:upload_id>{tail}" for tail in ("", "/discard", "/progress", "/reading")}
TOKEN_ROUTES = set()
MEMBER_ROUTES = {
    "import",
    "api/entities/import",
    "api/entities/export",
    "pages",
    "pages/new",
    *(f"pages/<uuid:page_id>{tail}" for tail in ("", "/delete", "/edit")),
    "api/pages",
    "api/pages/<uuid:page_id>",
}


def furnish(cast, item):
    """Returns the values of the route parameters that are this topic's own."""
    upload = store_upload(actor=cast.member.actor, type="deal", data=b"title\nZebra row\n", filename="zebra.csv")
    # Members may read it, so it has no marker. The sweep looks for this name in what another tenant sees.
    page = create_page(actor=cast.owner.actor, title="Ask Maya", body="Maya knows.")
    return {"upload_id": upload.id, "page_id": page.id}
