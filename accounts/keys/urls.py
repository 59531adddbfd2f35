from django.urls import path

from accounts.keys import api, pages

urlpatterns = [
    path("account/keys", pages.key_list, name="key-list"),
    path("account/keys/new", pages.key_create, name="key-create"),
    path("account/keys/<uuid:key_id>/revoke", pages.key_revoke, name="key-revoke"),
    path("api/api-keys", api.KeyListView.as_view(), name="api-keys"),
    path("api/api-keys/<uuid:key_id>", api.KeyView.as_view(), name="api-key"),
]
