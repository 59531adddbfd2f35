from django.urls import path

from accounts.middleware import outside_transaction
from assistant.agents import api, pages, run_pages, system_pages

AGENT = "agents/<uuid:agent_id>"
SYSTEM = "agents/system/<slug:agent_slug>"

urlpatterns = [
    path("agents", pages.agent_list, name="agents"),
    path("agents/new", pages.agent_create, name="agent-create"),
    path(AGENT, run_pages.chat, name="agent"),
    path(f"{AGENT}/clear", run_pages.clear, name="agent-clear"),
    path(f"{AGENT}/messages/<uuid:run_id>/decision", run_pages.decide, name="agent-decide"),
    path(f"{AGENT}/runs", run_pages.run_list, name="agent-runs"),
    path(f"{AGENT}/run", run_pages.run_now, name="agent-run"),
    path(f"{AGENT}/edit", pages.agent_edit, name="agent-edit"),
    path(f"{AGENT}/versions", pages.version_list, name="agent-versions"),
    path(f"{AGENT}/rollback", pages.agent_roll_back, name="agent-rollback"),
    path(f"{AGENT}/switch", pages.agent_switch, name="agent-switch"),
    path(f"{AGENT}/delete", pages.agent_delete, name="agent-delete"),
    path(SYSTEM, system_pages.detail, name="system-agent"),
    path(f"{SYSTEM}/edit", system_pages.edit, name="system-agent-edit"),
    path(f"{SYSTEM}/rollback", system_pages.roll_back, name="system-agent-rollback"),
    path("api/agents", api.AgentListView.as_view(), name="api-agents"),
    path(f"api/{AGENT}", api.AgentView.as_view(), name="api-agent"),
    path(f"api/{AGENT}/versions", api.VersionListView.as_view(), name="api-agent-versions"),
    path(f"api/{AGENT}/rollback", api.RollbackView.as_view(), name="api-agent-rollback"),
    path(f"api/{AGENT}/runs", api.RunListView.as_view(), name="api-agent-runs"),
    path(f"api/{AGENT}/messages", outside_transaction(api.ChatView.as_view()), name="api-agent-messages"),
    path(f"api/{AGENT}/messages/<uuid:run_id>/decision", api.DecisionView.as_view(), name="api-agent-message-decision"),
    path("api/agents/system", api.SystemAgentListView.as_view(), name="api-system-agents"),
    path(f"api/{SYSTEM}", api.SystemAgentView.as_view(), name="api-system-agent"),
    path(f"api/{SYSTEM}/versions", api.SystemVersionListView.as_view(), name="api-system-agent-versions"),
    path(f"api/{SYSTEM}/rollback", api.SystemRollbackView.as_view(), name="api-system-agent-rollback"),
    path(f"api/{SYSTEM}/fork", api.ForkView.as_view(), name="api-system-agent-fork"),
]
