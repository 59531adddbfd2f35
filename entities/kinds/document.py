from entities.kinds import DOCUMENT, ItemKind, register


@register
class Document(ItemKind):
    slug, plural, list_route = DOCUMENT, "Documents", "documents"
    shown_on_links = "the file and its text"
    shown_to_guests = "this document, with its file"
    section, shared_section = "documents/section.html", "share/document.html"
    has_file = True
