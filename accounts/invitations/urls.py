from django.urls import path

from accounts.invitations import api, pages

urlpatterns = [
    path("signup", pages.sign_up, name="sign-up"),
    path("invitations/<path:token>", pages.invitation, name="invitation"),
    path("api/invitations", api.InvitationListView.as_view(), name="api-invitations"),
    path("api/invitations/<uuid:invitation_id>", api.InvitationView.as_view(), name="api-invitation"),
    path("api/invitations/<uuid:invitation_id>/resend", api.ResendView.as_view(), name="api-invitation-resend"),
]
