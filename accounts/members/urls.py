from django.urls import path

from accounts.members import api

urlpatterns = [path("api/members", api.MemberListView.as_view(), name="api-members")]
