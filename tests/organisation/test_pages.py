import re

from tests.organisation.support import new_key, operator_sql, workspace_with
from tests.support.cast import refused
from tests.support.database import snapshot


def post(person, path, **form):
    return person.pages.post(path, form, headers={"HX-Request": "true"})


def test_a_guest_reviewer_sees_their_workspace_and_its_records_and_no_people(cast):
    own, other = workspace_with(cast, guest="viewer", editor="editor"), workspace_with(cast)
    cast.member.creates("For review", workspace_id=own.id)
    cast.member.creates("Zebra private", workspace_id=own.id, visibility="private")
    cast.member.creates("Zebra elsewhere", workspace_id=other.id)
    pages = cast.guest.pages
    listed, opened = pages.get("/workspaces").text, pages.get(f"/workspaces/{own.id}").text
    assert str(own.id) in listed and str(other.id) not in listed and "New workspace" not in listed
    assert "For review" in opened
    assert not re.search("Zebra|Edith|Members|New record|Rename|Delete", opened)
    assert pages.get(f"/workspaces/{other.id}").status_code == 404
    for path in ("members", "people?who=e", f"members/{cast.editor.id}"):
        assert pages.get(f"/workspaces/{own.id}/{path}").status_code == 403


def test_a_workspace_leads_to_all_that_its_bundle_made_and_the_reader_may_open(cast):
    made = cast.admin.api.post("/api/bundles/install", {"slug": "due-diligence"}).json()
    address = f"/workspaces/{made['id']}"
    assert cast.admin.api.put(f"/api{address}/members/{cast.guest.id}", {"role": "viewer"}).status_code < 300
    names = {"Data room", "Clean team", "1 Corporate", "Red flags", "Risk of a finding", "Weekly status"}
    for handle, expected in {
        "admin": names - {"1 Corporate"},
        "member": names - {"1 Corporate", "Clean team"},
        "guest": {"Data room", "Red flags"},
    }.items():
        page = cast[handle].pages.get(address).text.partition("<main")[2]
        assert {name for name in names if name in page} == expected, handle
        assert "How we run this review" in page


def test_lists_name_an_items_workspace_to_those_who_may_know_of_it(cast):
    workspace = workspace_with(cast)
    for path, body in (("folders", {"title": "Papers"}), ("views", {"name": "Papers", "payload": {}})):
        item_id = cast.admin.api.post(f"/api/{path}", body).json()["id"]
        assert cast.admin.api.patch(f"/api/entities/{item_id}", {"workspaceId": workspace.id}).status_code == 200
        assert cast.admin.api.post(f"/api/entities/{item_id}/shares", {"userId": cast.guest.id}).status_code < 300
    for path in ("/documents", "/views"):
        for person in (cast.admin, cast.guest):
            rows = person.pages.get(path).text.partition("<tbody")[2]
            assert "Papers" in rows
            assert (f"<bdi>{workspace.name}</bdi>" in rows) == (person is cast.admin)


def test_buttons_follow_what_each_person_may_do(cast):
    workspace = workspace_with(cast, viewer="member", editor="tenant_admin", member2="tenant_admin", guest="viewer")
    buttons = {"New record", "Rename", "Delete workspace", "Remove Gus Grant", "Remove Marco Moretti"}
    for handle, expected in {
        "viewer": {"New record"},
        "editor": {"New record", "Rename", "Remove Gus Grant"},
        "admin": buttons,
    }.items():
        page = cast[handle].pages.get(f"/workspaces/{workspace.id}/members").text
        assert {button for button in buttons if button in page} == expected, handle
        assert 'Gus Grant</bdi> <span class="tag">Guest' in page
    assert "New record" not in cast.viewer.pages.get(f"/workspaces/{workspace_with(cast).id}").text


def test_records_are_paged(cast):
    workspace = workspace_with(cast)
    for title in ("First", "Second"):
        cast.member.creates(title, workspace_id=workspace.id)
    cast.member.creates("Loose")
    newest = cast.viewer.pages.get(f"/workspaces/{workspace.id}?limit=1")
    older = cast.viewer.pages.get(newest.context["next_url"])
    assert [item.title for page in (newest, older) for item, _ in page.context["rows"]] == ["Second", "First"]
    assert older.context["next_url"] is None


def test_the_question_before_a_removal_is_fetched_when_it_is_asked(cast):
    members = f"/workspaces/{workspace_with(cast, editor='tenant_admin', guest='viewer').id}/members"
    path, consequence = f"{members}/{cast.guest.id}/remove", "Their role in this workspace ends at once"

    assert consequence in cast.editor.pages.get(path).text
    listed = cast.editor.pages.get(members).text
    assert path in listed and consequence not in listed
    assert cast.member.pages.get(path).status_code == 403


def test_refused_changes_say_why_and_change_nothing(cast):
    path = f"/workspaces/{workspace_with(cast, editor='tenant_admin', guest='viewer').id}"
    guest, before = f"{path}/members/{cast.guest.id}", snapshot()
    for action in ("/workspaces/new", f"{path}/rename", f"{path}/delete", f"{path}/members/add", f"{guest}/remove"):
        refused(post(cast.member, action, name="Mine", who=cast.member.email, role="editor"), 403)
    refused(post(cast.editor, f"{path}/members/add", who=cast.stranger.email, role="viewer"), 400, "who")
    refused(post(cast.editor, f"{path}/members/add", who=cast.guest.email, role="editor"), 409)
    refused(post(cast.editor, guest, role="system_admin"), 403, "role")
    refused(post(cast.editor, guest, role="viewer", expires_at="soon"), 400, "expires_at")
    refused(post(cast.editor, f"{path}/members/{cast.member.id}", role="viewer"), 404)
    assert snapshot() == before
    assert post(cast.editor, f"{path}/members/add", who="MEMBER@acme.example", role="editor").status_code == 200
    assert post(cast.editor, f"{path}/rename", name="<b>Falcon</b>").status_code == 200
    page = cast.editor.pages.get(f"{path}/members").text
    assert "Maya Mehta added as Editor." in page and "&lt;b&gt;Falcon" in page and "<b>" not in page


def test_the_keys_page_shows_a_key_once_and_only_ones_own(cast):
    made = post(cast.admin, "/account/keys/new", name="Mine", days=0, scopes=["audit:read"])
    secret, others = made.context["made"].secret, new_key(cast.member.api, "*")
    listed = cast.admin.pages.get("/account/keys").text
    assert secret in made.text and secret not in listed + str(snapshot(without=()))
    assert "Mine" in listed and "No expiry" in listed and others.id not in listed
    refused(post(cast.member2, f"/account/keys/{others.id}/revoke"), 404)
    assert cast.guest.pages.get("/account/keys").status_code == 403


def test_preferences_set_and_clear_the_users_tier(cast):
    for value, status, rows in [
        ("private", 200, [(cast.member.id, '"private"')]),
        ("public", 400, [(cast.member.id, '"private"')]),
        ("inherited", 200, []),
    ]:
        assert post(cast.member, "/account/preferences", value=value).status_code == status
        assert operator_sql("SELECT user_id, value::text FROM accounts_setting") == rows
