from functools import partial

import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext

from accounts.keys.services import create_key
from accounts.principal import acting_as
from accounts.settings.selectors import setting
from tests.organisation.support import database_allows, logged, operator_sql, workspace_with
from tests.support import factories
from tests.support.cast import Api, refused
from tests.support.concurrency import at_once

INSERT = """INSERT INTO accounts_setting (id, created_at, key, value, tenant_id, workspace_id, user_id)
            VALUES (gen_random_uuid(), now(), %s, %s, %s, %s, %s)"""


def put(person, key, value, **tier):
    return person.api.put(f"/api/settings/{key}", {"value": value, **tier})


def read(person, key, **query):
    return person.api.get(f"/api/settings/{key}", **query).json()


def test_each_tier_overrides_the_wider_ones_and_objects_can_be_merged(cast):
    workspace, member = workspace_with(cast), cast.member
    here = {"workspaceId": workspace.id}
    tiers = {"tenant": {}, "workspace": here, "user": {"userId": member.id}}
    tiers["userInWorkspace"] = {**here, "userId": member.id}
    assert read(member, "layout", **here)["tier"] == "platform"
    for name, tier in tiers.items():
        value = {"by": name, "seen": {name: True}}
        put(cast.admin, "layout", value, **tier)
        assert read(member, "layout", **here) == {"key": "layout", "value": value, "tier": name}
    merged = {"by": "userInWorkspace", "seen": dict.fromkeys(tiers, True)}
    assert read(member, "layout", merge="true", **here)["value"] == merged
    assert read(member, "layout")["tier"] == "user"
    assert read(cast.member2, "layout", **here)["tier"] == "workspace"
    assert read(cast.stranger, "layout")["tier"] == "platform"

    actor = member.actor
    with acting_as(actor), CaptureQueriesContext(connection) as queries:
        assert setting(actor, "layout", workspace.id)["by"] == "userInWorkspace"
    assert len(queries) == 1
    assert put(member, "layout", None, **tiers["userInWorkspace"]).json()["tier"] == "user"
    assert len(logged("setting.changed")) == 5


def test_a_tier_has_one_row(cast):
    workspace = workspace_with(cast)
    responses = at_once(*(partial(put, person, "theme", person.name) for person in (cast.owner, cast.admin)))
    assert [response.status_code for response in responses] == [200, 200]
    assert operator_sql("SELECT count(*) FROM accounts_setting") == [(1,)]
    for tier in [(place, person) for place in (None, workspace.id) for person in (None, cast.member.id)]:
        operator_sql(INSERT, "other", "1", cast.acme.id, *tier)
        with pytest.raises(IntegrityError, match="setting_one_a_tier"):
            operator_sql(INSERT, "other", "2", cast.acme.id, *tier)


def test_who_may_write_which_tier(cast):
    own, other = workspace_with(cast, editor="tenant_admin").id, workspace_with(cast).id
    for row in [
        ("admin", None, None, True),
        ("admin", other, cast.viewer.id, True),
        ("editor", own, None, True),
        ("editor", other, None, False),
        ("editor", None, None, False),
        ("editor", own, cast.member.id, False),
        ("member", own, None, False),
        ("member", own, cast.member.id, True),
        ("member", None, cast.member2.id, False),
        ("guest", None, cast.guest.id, True),
    ]:
        handle, workspace_id, user_id, allowed = row
        write = (INSERT, "raw", "1", cast.acme.id, workspace_id, user_id)
        assert database_allows(cast[handle].actor, *write) == allowed, row
        response = put(cast[handle], "theme", "dark", workspaceId=workspace_id, userId=user_id)
        assert response.status_code == (200 if allowed else 403), row
    refused(cast.member.api.get("/api/settings/theme", userId=cast.guest.id), 403)
    refused(put(cast.member, "default_visibility", "public", userId=cast.member.id), 400, "value")


def test_a_lower_tier_can_tighten_a_security_setting_but_not_loosen_it(cast):
    here = {"workspaceId": workspace_with(cast, editor="tenant_admin").id}
    for row in [
        ("external_sharing", "approval", "off", True),
        ("external_sharing", "approval", "allowed", False),
        ("external_sharing", {"deal": "off"}, {"deal": "approval"}, False),
        ("external_sharing", {"deal": "off"}, {"view": "off"}, True),
        ("external_sharing", None, {"conversation": "allowed"}, False),
        ("link_passcode_required", False, True, True),
        ("link_passcode_required", True, False, False),
        ("link_max_days", 30, 7, True),
        ("link_max_days", 30, 31, False),
        ("link_max_days", 30, 0, False),
        ("editors_can_share", True, False, True),
        ("editors_can_share", False, True, False),
    ]:
        key, of_tenant, of_workspace, allowed = row
        assert put(cast.admin, key, of_tenant).status_code == 200
        assert put(cast.editor, key, of_workspace, **here).status_code == (200 if allowed else 403), row
    refused(put(cast.member, "link_max_days", 1, userId=cast.member.id), 403, "userId")


def test_a_looser_row_that_is_stored_anyway_has_no_effect(cast):
    workspace = workspace_with(cast)
    put(cast.admin, "external_sharing", {"deal": "approval"}, workspaceId=workspace.id)
    put(cast.admin, "external_sharing", "off")
    operator_sql(INSERT, "external_sharing", '"allowed"', cast.acme.id, None, cast.member.id)
    for merge in ("true", "false"):
        modes = read(cast.member, "external_sharing", workspaceId=workspace.id, merge=merge)["value"]
        assert set(modes.values()) == {"off"}


def test_a_security_setting_that_names_nothing_real_is_refused(cast):
    key = Api(create_key(actor=cast.admin.actor, name="Settings", scopes=["settings:write"]).secret)
    for api in (cast.admin.api, key):
        error = refused(api.put("/api/settings/external_sharing", {"value": {"dael": "off"}}), 400, "value")
        assert "no type “dael”" in error["fields"]["value"][0]
        assert api.put("/api/settings/external_sharing", {"value": {"deal": "off", "view": "off"}}).status_code == 200
    for misspelt in ("externalSharing", "link-max-days", "external_sharng", "link_max_day"):
        refused(cast.admin.api.put(f"/api/settings/{misspelt}", {"value": "off"}), 400, "key")


def test_a_stored_rule_for_a_type_that_is_gone_still_loads_and_can_be_sent_back(cast):
    factories.TypeFactory(tenant=cast.acme, slug="memo")
    cast.admin.sets("external_sharing", {"memo": "off"})
    assert cast.admin.api.delete("/api/entity-types/memo").status_code == 204

    stored = cast.admin.api.get("/api/settings/external_sharing").json()["value"]
    assert "memo (no such type)" in cast.admin.pages.get("/admin/settings/").text
    cast.admin.sets("external_sharing", {**stored, "deal": "approval"})
