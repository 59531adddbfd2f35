from assistant.conversations import guests, pages, snapshots
from entities.kinds import CONVERSATION, ItemKind, register


@register
class Conversation(ItemKind):
    slug, plural, list_route = CONVERSATION, "Conversations", "conversations"
    icon = "messages-square"
    shown_on_links = "the messages up to when the link was made"
    shown_to_guests = "this conversation, but for answers drawn from what they cannot read"
    preview_section = "conversations/preview_as.html"
    has_activity = keeps_versions = is_source_of_answers = False
    lists_items = takes_proposals = True
    page = staticmethod(pages.thread)
    shared_page = staticmethod(guests.page)
    shared_data = staticmethod(guests.for_api)
    listed = staticmethod(snapshots.sources_of)
    after_pinning = staticmethod(snapshots.take_snapshot)
    for_approver = staticmethod(snapshots.preview)
