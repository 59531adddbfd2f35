from django.urls import include, path
from django.views.generic import TemplateView
from drf_spectacular.views import SpectacularAPIView

from entities.urls import record_pages
from sharing.urls import busiest

urlpatterns = [
    *busiest,
    path("api/schema", SpectacularAPIView.as_view(), name="api-schema"),
    path("api/docs", TemplateView.as_view(template_name="api_docs.html"), name="api-docs"),
    path("", include("accounts.urls")),
    path("", include("assistant.urls")),
    path("", include("entities.urls")),
    path("", include("sharing.urls")),
    # After `sharing`, which has /admin/share-requests.
    path("", include("latchkey.administration.urls")),
    # Last: these begin with a record type's slug.
    *record_pages,
]

handler400 = "core.responses.bad_request"
handler403 = "core.responses.forbidden"
handler404 = "sharing.visits.pages.unknown_address"
handler500 = "core.responses.server_error"
