"""Deleting a workspace loses nobody's work, and widens nothing."""

from accounts.principal import member_with_id
from assistant.agents.services import create_agent, update_agent
from assistant.models.agents import AgentRun
from tests.support import factories
from tests.support.database import as_operator, sql_as


def test_its_agents_keep_their_chats_and_gain_nothing(cast):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    agent = create_agent(
        actor=cast.admin.actor, name="Scout", instructions="Look", role="editor", workspace_id=workspace.id
    )
    with as_operator():
        AgentRun.objects.create(tenant=cast.acme, agent=agent, user=cast.member.user, version=1)
    cast.member.creates()

    assert cast.admin.api.delete(f"/api/workspaces/{workspace.id}").status_code == 204

    kept = cast.member.api.get(f"/api/agents/{agent.id}").json()
    assert (kept["isEnabled"], kept["lostWorkspace"], kept["instructions"]) == (False, True, "Look")
    assert sql_as(cast.member.actor, "SELECT count(*) FROM assistant_agentrun") == [(1,)]
    assert "Its workspace was deleted" in cast.member.pages.get(agent.get_absolute_url()).text
    update_agent(actor=cast.admin.actor, agent_id=agent.id, is_enabled=True)
    assert sql_as(member_with_id(agent.id, cast.acme.id), "SELECT id FROM entities_entity") == []


def test_its_pages_and_criteria_are_kept_and_reach_no_further(cast):
    workspace, api = factories.WorkspaceFactory(tenant=cast.acme), cast.admin.api
    page = api.post("/api/pages", {"title": "Playbook", "body": "Steps", "workspaceId": workspace.id}).json()
    scoring = {"name": "Harbourline fit", "criteria": [{"label": "Fit"}], "workspaceId": workspace.id}
    criteria = api.post("/api/criteria-sets", scoring).json()
    item = cast.member.creates()
    cast.member.shares(item, cast.guest, "commenter")

    assert api.delete(f"/api/workspaces/{workspace.id}").status_code == 204

    assert api.get(f"/api/pages/{page['id']}").json()["body"] == "Steps"
    assert cast.guest.api.get(f"/api/pages/{page['id']}").status_code == 404
    assert api.get(f"/api/criteria-sets/{criteria['id']}").json()["lostWorkspace"] is True
    assert cast.guest.api.get(f"/api/entities/{item.id}/criteria-sets").json()["results"] == []


def test_it_stays_while_it_alone_starts_records_private(cast):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    cast.admin.sets("default_visibility", "private", workspaceId=workspace.id)
    assert cast.admin.api.delete(f"/api/workspaces/{workspace.id}").status_code == 409
    cast.admin.sets("default_visibility", "private")
    assert cast.admin.api.delete(f"/api/workspaces/{workspace.id}").status_code == 204
