from django.urls import path

from sharing.saved_views import api, invitations

urlpatterns = [
    path("api/auth/invite", invitations.InviteView.as_view(), name="api-auth-invite"),
    path("api/views/<uuid:item_id>", api.ViewView.as_view(), name="api-view"),
]
