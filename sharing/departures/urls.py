from django.urls import path

from sharing.departures import api

urlpatterns = [path("api/members/<uuid:user_id>", api.MembershipView.as_view(), name="api-member")]
