from django.urls import path

from accounts.api import people

urlpatterns = [
    path("api/me", people.MeView.as_view(), name="api-me"),
    path("api/users/search", people.PeopleSearchView.as_view(), name="api-users-search"),
]
