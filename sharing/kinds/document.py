from entities.kinds import DOCUMENT, ItemKind, register
from sharing.visits import documents


@register
class Document(ItemKind):
    slug, plural, list_route = DOCUMENT, "Documents", "documents"
    icon = "file-text"
    shown_on_links = "the file and its text"
    shown_to_guests = "this document, with its file"
    section, dialog_section = "documents/section.html", "documents/before_sharing.html"
    has_file = True
    shared_page = staticmethod(documents.shared_page)
