from django.urls import path

from accounts.settings import api, pages

urlpatterns = [
    path("account/preferences", pages.preferences, name="preferences"),
    path("api/settings/<str:key>", api.SettingView.as_view(), name="api-setting"),
]
