from django.urls import path

from assistant.connections import api, pages

urlpatterns = [
    path("connections", pages.connection, name="connection"),
    path("connections/try", pages.try_out, name="connection-try"),
    path("connections/delete", pages.remove, name="connection-delete"),
    path("api/connections", api.ConnectionView.as_view(), name="api-connections"),
]
