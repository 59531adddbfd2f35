from django.urls import path

from sharing.saved_views import api, invitations, links_api, panels

DIALOG = "items/<uuid:item_id>/share"

urlpatterns = [
    path("api/auth/invite", invitations.InviteView.as_view(), name="api-auth-invite"),
    path("api/views/<uuid:item_id>", api.ViewView.as_view(), name="api-view"),
    path("api/views/<uuid:item_id>/link", links_api.ViewLinkListView.as_view(), name="api-view-links"),
    path("api/share-tokens/<uuid:link_id>/list", links_api.PinnedListView.as_view(), name="api-share-token-list"),
    path("views/<uuid:item_id>/invite", invitations.invite_page, name="view-invite"),
    path(f"{DIALOG}/members-link", panels.members_link, name="dialog-members-link-new"),
    path(f"{DIALOG}/members-link/<uuid:link_id>", panels.members_link, name="dialog-members-link"),
    path(f"{DIALOG}/links/<uuid:link_id>/list", panels.update_list, name="dialog-link-list"),
]
