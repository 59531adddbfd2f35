from django.urls import path

from accounts.middleware import outside_transaction
from assistant.tools import api, pages

urlpatterns = [
    path("tools", pages.tool_list, name="tools"),
    path("tools/<slug:tool_name>", pages.tool_page, name="tool"),
    path("api/tools", api.ToolListView.as_view(), name="api-tools"),
    path("api/tools/<slug:tool_name>", outside_transaction(api.ToolView.as_view()), name="api-tool"),
]
