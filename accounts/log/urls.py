from django.urls import path

from accounts.log import api

urlpatterns = [
    path("api/audit", api.AuditView.as_view(), name="api-audit"),
    path("api/audit/export", api.AuditExportView.as_view(), name="api-audit-export"),
]
