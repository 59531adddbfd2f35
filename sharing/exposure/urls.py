from django.urls import path

from sharing.exposure import api, pages

urlpatterns = [
    path("exposure", pages.report, name="exposure"),
    path("exposure/reach", pages.reach, name="exposure-reach"),
    path("exposure/bulk", pages.change, name="exposure-bulk"),
    path("api/exposure", api.ReportView.as_view(), name="api-exposure"),
    path("api/exposure/export", api.ExportView.as_view(), name="exposure-export"),
    path("api/exposure/reach", api.ReachView.as_view(), name="api-exposure-reach"),
    path("api/exposure/bulk", api.ChangeView.as_view(), name="api-exposure-bulk"),
]
