from django.urls import path

from sharing.workspace_requests import endpoints, services

urlpatterns = [
    path("api/share/<str:token>/workspace-requests", endpoints.AskView.as_view(), name="api-shared-workspace-requests"),
    path("api/workspace-requests", endpoints.RequestListView.as_view(), name="api-workspace-requests"),
]
for verb, decide in (("approve", services.approve), ("reject", services.reject)):
    route, name = f"workspace-requests/<uuid:request_id>/{verb}", f"workspace-request-{verb}"
    urlpatterns += [
        path(f"-/{route}", endpoints.answer, {"decide": decide}, name=name),
        path(f"api/{route}", endpoints.AnswerView.as_view(), {"decide": decide}, name=f"api-{name}"),
    ]
