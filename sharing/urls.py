from django.urls import include, path

from sharing.access_requests import api as access_api
from sharing.access_requests import pages as access_requests
from sharing.approvals import api as approvals_api
from sharing.approvals import pages as approvals
from sharing.departures import api as departures_api
from sharing.dialog import links as dialog_links
from sharing.dialog import pages as dialog
from sharing.items import api as items_api
from sharing.items import pages as items
from sharing.links import api as links_api
from sharing.saved_views import api as saved_views
from sharing.saved_views import invitations
from sharing.shares import api as shares_api
from sharing.visits import api as visits_api
from sharing.visits import pages as visits

dialog_routes = [
    path("people", dialog.suggestions, name="dialog-suggestions"),
    path("shares", dialog.add_share, name="dialog-add"),
    path("shares/<uuid:share_id>", dialog.change_share, name="dialog-change"),
    path("shares/<uuid:share_id>/remove", dialog.remove_share, name="dialog-remove"),
    path("resharing", dialog.set_resharing, name="dialog-resharing"),
    path("visibility", dialog.set_visibility, name="dialog-visibility"),
    path("public-link/revoke", dialog.revoke_public_link, name="dialog-revoke"),
    path("links", dialog_links.new_link, name="dialog-link-new"),
    path("links/rotate", dialog_links.rotate_links, name="dialog-links-rotate"),
    path("links/<uuid:link_id>", dialog_links.edit_link, name="dialog-link"),
    path("links/<uuid:link_id>/send", dialog_links.send_link, name="dialog-link-send"),
    path("links/<uuid:link_id>/rotate", dialog_links.rotate_link, name="dialog-link-rotate"),
    path("links/<uuid:link_id>/revoke", dialog_links.revoke_link, name="dialog-link-revoke"),
    path("links/<uuid:link_id>/adopt", dialog_links.adopt_link, name="dialog-link-adopt"),
    path("requests/<uuid:request_id>/withdraw", dialog.withdraw_request, name="dialog-withdraw"),
]

pages = [
    path("share/<str:token>", visits.shared_item, name="shared-item"),
    path("share/<str:token>/download", visits.download),
    path("share/<str:token>/items/<uuid:pinned_id>", visits.pinned_item),
    path("share/<str:token>/edit", visits.edit),
    path("share/<str:token>/request", visits.request_access, name="shared-request"),
    path("share/<str:token>/account", visits.account),
    path("items/<uuid:item_id>/share", dialog.dialog, name="dialog"),
    path("items/<uuid:item_id>/share/", include(dialog_routes)),
    path("items/<uuid:item_id>/move", items.move, name="record-move"),
    path("<type:type_slug>/<str:reference>/request", access_requests.ask, name="request-access"),
    path("requests", access_requests.inbox, name="access-requests"),
    path("requests/<uuid:request_id>/approve", access_requests.approve, name="access-request-approve"),
    path("requests/<uuid:request_id>/reject", access_requests.reject, name="access-request-reject"),
    path("admin/share-requests", approvals.request_list, name="share-requests"),
    path("admin/share-requests/count", approvals.pending_count, name="share-request-count"),
    path("admin/share-requests/<uuid:request_id>", approvals.request_detail, name="share-request"),
    path("admin/share-requests/<uuid:request_id>/approve", approvals.approve, name="share-request-approve"),
    path("admin/share-requests/<uuid:request_id>/reject", approvals.reject, name="share-request-reject"),
]

api = [
    path("auth/invite", invitations.InviteView.as_view()),
    path("entities/<uuid:item_id>/link-preview", links_api.PinPreviewView.as_view()),
    path("views/<uuid:item_id>", saved_views.ViewView.as_view()),
    path("views/<uuid:item_id>/share", shares_api.ShareListView.as_view()),
    path("views/<uuid:item_id>/share/<uuid:share_id>", shares_api.ShareView.as_view()),
    path("views/<uuid:item_id>/link", links_api.LinkListView.as_view()),
    path("views/link/<str:token>", visits_api.ArticleView.as_view()),
    path("views/link/<str:token>/auth", visits_api.UnlockView.as_view()),
    path("members/<uuid:user_id>", departures_api.MembershipView.as_view()),
    path("entities/<uuid:item_id>/shares", shares_api.ShareListView.as_view()),
    path("entities/<uuid:item_id>/shares/<uuid:share_id>", shares_api.ShareView.as_view()),
    path("entities/<uuid:item_id>/share-link", links_api.PublicLinkView.as_view()),
    path("entities/<uuid:item_id>/links", links_api.LinkListView.as_view()),
    path("entities/<uuid:item_id>/access-requests", access_api.ItemRequestsView.as_view()),
    path("share-tokens/<uuid:link_id>", links_api.LinkView.as_view()),
    path("share-tokens/<uuid:link_id>/rotate", links_api.RotateView.as_view()),
    path("share-tokens/<uuid:link_id>/adopt", links_api.AdoptView.as_view()),
    path("share-tokens/<uuid:link_id>/send", links_api.SendView.as_view()),
    path("share/<str:token>/auth", visits_api.UnlockView.as_view()),
    path("share/<str:token>/export", visits_api.ExportView.as_view()),
    path("share/<str:token>/access-requests", visits_api.AccessRequestView.as_view()),
    path("access-requests", access_api.RequestListView.as_view()),
    path("access-requests/<uuid:request_id>/approve", access_api.ApproveView.as_view()),
    path("access-requests/<uuid:request_id>/reject", access_api.RejectView.as_view()),
    path("share-requests", approvals_api.ShareRequestListView.as_view()),
    path("share-requests/<uuid:request_id>", approvals_api.ShareRequestView.as_view()),
    path("share-requests/<uuid:request_id>/approve", approvals_api.ApproveView.as_view()),
    path("share-requests/<uuid:request_id>/reject", approvals_api.RejectView.as_view()),
]

# Routes are tried in turn, and these take most requests, so `config/urls.py` puts them first.
busiest = [
    path("api/entities", items_api.ItemListView.as_view()),
    path("api/entities/<uuid:item_id>", items_api.ItemView.as_view()),
    path("api/share/<str:token>", visits_api.ArticleView.as_view()),
]

urlpatterns = [
    *(path("", include(f"sharing.{topic}.urls")) for topic in ("bulk", "exposure", "ownership", "readers", "trash")),
    *pages,
    path("", include("sharing.visits.discussion")),
    path("", include("sharing.visits.documents")),
    path("api/", include(api)),
]
