from entities.kinds import VIEW, ItemKind, register
from entities.saved_views import pages, services
from sharing.visits import live_view


@register
class SavedView(ItemKind):
    slug, plural, list_route = VIEW, "Saved views", "views"
    icon = "list-filter"
    shown_on_links = "the public fields of pinned rows"
    shown_to_guests = "this view with its filters, and those of its rows that are shared with them"
    sharing_note = "This does not share its rows. Each person sees those they may read."
    fields_refusal = "A view's payload is changed at /api/views."
    shared_section, preview_section = "share/rows.html", "readers/rows.html"
    has_activity = keeps_versions = is_kept_in_recent = is_source_of_answers = False
    lists_items = is_table = editors_can_share = True
    page = staticmethod(pages.view_page)
    listed = staticmethod(services.rows_of_view)
    shared_page = staticmethod(live_view.page)
