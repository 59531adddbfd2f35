from django.urls import path

from assistant.mcp.endpoints import endpoint

urlpatterns = [path("mcp", endpoint, name="mcp")]
