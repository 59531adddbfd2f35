from entities.folders.pages import folder_page
from entities.kinds import DOCUMENT, FOLDER, RECORD, ItemKind, register
from sharing.rooms import pages as room


@register
class Folder(ItemKind):
    slug, plural, list_route = FOLDER, "Folders", "documents"
    icon = "folder"
    shown_on_links = "whatever is in it at the time, and of records only their public fields"
    shown_to_guests = "this folder and all that inherits from it, records with every field"
    dialog_section = "folders/before_sharing.html"
    holds = (FOLDER, DOCUMENT, RECORD.slug)
    is_room = True
    is_source_of_answers = False
    page = staticmethod(folder_page)
    shared_page = staticmethod(room.page)
    shared_data = staticmethod(room.for_api)
