from uuid import UUID

from accounts.lookups import user_id_for_email
from accounts.principal import acting_as
from accounts.roles import ALL_PERMISSIONS
from assistant.agents.autonomous import principal_of
from core import mail
from entities.records.services import create_record
from tests.access.test_row_security import attempt
from tests.agents.support import add_agent, id_of, key_of
from tests.organisation.support import workspace_with
from tests.support import factories
from tests.support.cast import Person, refused, stored
from tests.support.database import as_operator, sql, sql_as
from tests.support.mail import queued_mail

NEW = {"name": "Scout", "instructions": "Look."}


def actor_of(cast, agent):
    return principal_of(UUID(id_of(agent)), cast.acme.id)


def test_nobody_gives_changes_or_runs_a_role_above_their_own(cast):
    workspace = workspace_with(cast, member="tenant_admin")
    add_agent(cast.member, "tenant_admin", workspaceId=workspace.id)
    for api, body in [
        (cast.editor.api, {}),
        (cast.member.api, {}),
        (cast.member.api, {"role": "system_admin", "workspaceId": workspace.id}),
        (cast.admin.api, {"role": "system_admin"}),
        (key_of(cast.admin, "entities:write", "agents:read"), {}),
    ]:
        refused(api.post("/api/agents", {**NEW, **body}), 403)
    refused(cast.guest.api.get("/api/agents"), 403)

    agent, admin = add_agent(cast.owner, "system_admin"), cast.admin.api
    refused(admin.patch(agent, {"role": "viewer"}), 403)
    refused(admin.post(f"{agent}/runs"), 403)
    refused(admin.post(f"{agent}/rollback", {"version": 1}), 403)
    refused(admin.delete(agent), 403)
    assert not attempt(cast.admin.actor, "UPDATE assistant_agent SET name = 'X' WHERE id = %s", id_of(agent))

    cast.owner.api.patch(agent, {"role": "viewer"})
    refused(admin.post(f"{agent}/rollback", {"version": 1}), 403, "role")
    assert not attempt(cast.admin.actor, "UPDATE assistant_agent SET role_id = 'system_admin'")


def test_the_database_gives_an_agent_what_the_application_does(cast):
    workspace, item = factories.WorkspaceFactory(tenant=cast.acme), cast.member.creates()
    everywhere, confined = add_agent(cast.admin), add_agent(cast.admin, "editor", workspaceId=workspace.id)
    held = "SELECT name FROM unnest(%s::text[]) name WHERE latchkey.has(name, %s)"
    for agent, rows in [(everywhere, [(item.id,)]), (confined, [])]:
        actor = actor_of(cast, agent)
        for place in (None, workspace.id):
            in_database = {name for (name,) in sql_as(actor, held, list(ALL_PERMISSIONS), place)}
            assert in_database == {name for name in ALL_PERMISSIONS if actor.has(name, place)}
        assert sql_as(actor, "SELECT id FROM entities_entity") == rows
        assert not attempt(actor, "UPDATE entities_entity SET title = 'X'")

    actor = actor_of(cast, everywhere)
    cast.admin.api.patch(everywhere, {"isEnabled": False})
    assert sql_as(actor, "SELECT id FROM entities_entity") == []


def test_an_agent_is_not_a_person(cast):
    agent, owner = add_agent(cast.owner, "system_admin"), cast.owner.api
    account = actor_of(cast, agent).user
    cast.member.creates()

    assert b"Scout" not in owner.get("/api/members").content + owner.get("/api/users/search", q="scout").content
    refused(owner.patch(f"/api/members/{account.id}", {"role": "viewer"}), 404)
    refused(owner.delete(f"/api/members/{account.id}"), 404)
    refused(owner.delete(f"/api/members/{cast.member.id}", {"transferTo": account.id}), 400, "transferTo")
    refused(owner.patch(f"/api/members/{cast.owner.id}", {"role": "member"}), 409)
    assert not attempt(cast.owner.actor, "DELETE FROM accounts_membership WHERE user_id = %s", account.id)
    assert user_id_for_email(account.email) is None
    assert not account.has_usable_password()
    mail.send(account.email, "Hello", ["Hello"])
    assert queued_mail(account.email) == []


def test_its_items_pass_to_whoever_deletes_it_or_its_workspace(cast):
    for deletes_workspace in (False, True):
        workspace = factories.WorkspaceFactory(tenant=cast.acme)
        agent = add_agent(cast.owner, "member", workspaceId=workspace.id)
        actor = actor_of(cast, agent)
        with acting_as(actor):
            item = create_record(actor=actor, type="deal", title="Made", workspace_id=workspace.id)
        assert b"Scout (agent)" in cast.member.pages.get(item.get_absolute_url()).content

        assert (
            cast.admin.api.delete(f"/api/workspaces/{workspace.id}" if deletes_workspace else agent).status_code == 204
        )

        assert stored(item).owner_id == cast.admin.id
        assert cast.admin.api.get(agent).status_code == (200 if deletes_workspace else 404)
        with as_operator():
            assert len(sql("SELECT id FROM accounts_membership WHERE user_id = %s", actor.user_id)) == deletes_workspace


def test_every_change_is_a_version_and_rollback_makes_another(cast):
    agent, api = add_agent(cast.admin), cast.admin.api
    api.patch(agent, {"instructions": "Write.", "role": "editor", "heartbeatMinutes": 60})
    for change, field in [
        ({"name": " "}, "name"),
        ({"role": "guest"}, "role"),
        ({"heartbeatMinutes": 1}, "heartbeatMinutes"),
    ]:
        refused(api.patch(agent, change), 400, field)
    refused(api.patch(agent, {"name": "Late", "version": 1}), 409)
    late = cast.admin.pages.post(
        f"/agents/{id_of(agent)}/edit", {**NEW, "role": "viewer", "heartbeat_minutes": 0, "version": 1}
    )
    assert b'name="version" value="2"' in late.content and b"Look." in late.content

    restored = api.post(f"{agent}/rollback", {"version": 1}).json()

    assert (restored["version"], restored["instructions"], restored["nextRunAt"]) == (3, "Look.", None)
    assert actor_of(cast, agent).role.slug == "viewer"
    assert [each["role"] for each in api.get(f"{agent}/versions").json()["results"]] == ["viewer", "editor", "viewer"]
    newest = cast.admin.pages.get(f"/agents/{id_of(agent)}/versions", {"limit": 2})
    earlier = cast.admin.pages.get(newest.context["next_url"]).text
    assert (newest.text.count(">Current<"), newest.text.count(">Restore<")) == (1, 1)
    assert "Version 1:" in earlier and ">Restore<" in earlier and ">Current<" not in earlier


def test_admins_fork_system_agents_and_only_an_operator_changes_them(cast):
    digest, owner = "/api/agents/system/digest", cast.owner.api
    operator = Person(cast.globex, "root@globex.example", "Root", "guest", is_superuser=True)
    with as_operator():
        sql("DELETE FROM accounts_membership WHERE user_id = %s", operator.id)
    shipped = owner.get(digest).json()["instructions"]
    fork = owner.post(f"{digest}/fork", {"role": "member"}).json()

    refused(cast.editor.api.get(digest), 403)
    refused(owner.patch(digest, {"instructions": "Mine."}), 403)
    refused(owner.post(f"{digest}/rollback", {"version": 1}), 403)
    add = "INSERT INTO assistant_systemagentversion (id, created_at, slug, version, name, instructions, author_id) "
    assert not attempt(
        cast.owner.actor, add + "VALUES (gen_random_uuid(), now(), 'digest', 2, 'A', 'B', %s)", cast.owner.id
    )

    assert operator.api.patch(digest, {"instructions": "Better."}).json()["version"] == 2
    assert cast.stranger.api.get(digest).json()["instructions"] == "Better."
    assert owner.get(f"/api/agents/{fork['id']}").json()["instructions"] == shipped
    for page in ("/agents/system/digest", "/agents/system/digest/edit"):
        assert b"Better." in operator.pages.get(page).content
    assert operator.api.post(f"{digest}/rollback", {"version": 1}).json()["instructions"] == shipped
