from types import SimpleNamespace

import pytest
from django.db import ProgrammingError

from entities.custom_pages.services import create_page
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import sql_as


@pytest.fixture
def site(cast):
    """`member` is the admin of one workspace, which `guest` reviews."""
    ours, other = factories.WorkspaceFactory.create_batch(2, tenant=cast.acme)
    for person, role in ((cast.member, "tenant_admin"), (cast.guest, "viewer"), (cast.editor, "editor")):
        factories.WorkspaceMembershipFactory(workspace=ours, user=person.user, role_id=role)
    places = {"Handbook": None, "Our brief": ours.id, "Their brief": other.id}
    pages = [create_page(actor=cast.admin.actor, title=title, workspace_id=place) for title, place in places.items()]
    return SimpleNamespace(ours=ours, other=other, pages=pages, our_page=pages[1])


def test_readers_see_the_same_pages_by_api_navigation_and_sql(cast, site):
    for handle, readable in (("viewer", site.pages), ("guest", [site.our_page]), ("stranger", [])):
        person, titles = cast[handle], sorted(page.title for page in readable)
        assert sorted(page["title"] for page in person.api.get("/api/pages").json()["results"]) == titles
        assert [
            title for (title,) in sql_as(person.actor, "SELECT title FROM entities_custompage ORDER BY 1")
        ] == titles
        home = person.pages.get("/").text
        for page in site.pages:
            status = 200 if page in readable else 404
            assert (page.title in home) == (page in readable)
            assert person.pages.get(page.get_absolute_url()).status_code == status
            assert person.api.get(f"/api/pages/{page.id}").status_code == status


def test_who_manages_which_pages(cast, site):
    for handle, managed in (("admin", site.pages), ("member", [site.our_page]), ("editor", [])):
        person = cast[handle]
        for page in site.pages:
            may, url = page in managed, f"/api/pages/{page.id}"
            assert person.api.patch(url, {"body": handle}).status_code == (200 if may else 403)
            assert person.pages.get(f"/pages/{page.id}/edit").status_code == (200 if may else 403)
            assert sql_as(person.actor, "UPDATE entities_custompage SET body = '' WHERE id = %s", page.id) == may
            made = person.api.post("/api/pages", {"title": "New", "workspaceId": page.workspace_id})
            assert made.status_code == (201 if may else 403)
            deleted = person.api.delete(f"/api/pages/{made.json()['id']}" if may else url)
            assert deleted.status_code == (204 if may else 403)
    assert cast.editor.pages.get("/pages/new").status_code == 403


def test_a_workspace_admin_cannot_move_a_page_out_or_in(cast, site):
    url = f"/api/pages/{site.our_page.id}"
    for place in (None, site.other.id):
        refused(cast.member.api.patch(url, {"workspaceId": place}), 403)
        with pytest.raises(ProgrammingError, match="row-level security"):
            sql_as(cast.member.actor, "UPDATE entities_custompage SET workspace_id = %s", place)
    refused(cast.member.api.patch(f"/api/pages/{site.pages[0].id}", {"workspaceId": site.ours.id}), 403)
    foreign = factories.WorkspaceFactory(tenant=cast.globex)
    refused(cast.admin.api.patch(url, {"workspaceId": foreign.id}), 400, "workspaceId")
    assert cast.admin.api.patch(url, {"workspaceId": None}).json()["workspaceId"] is None
    refused(cast.guest.api.get(url), 404)


def test_a_stale_edit_loses_no_text_and_changes_are_logged(cast, site):
    page, url = site.our_page, f"/api/pages/{site.our_page.id}"
    cast.admin.api.patch(url, {"body": "Their words", "version": 1})
    refused(cast.member.api.patch(url, {"body": "Late", "version": 1}), 409)
    form = {"title": "Brief", "body": "**My** words <script>", "version": 1, "workspace_id": site.ours.id}
    response = cast.member.pages.post(f"/pages/{page.id}/edit", form)
    assert response.status_code == 409 and "Their words" in response.text and "**My** words" in response.text
    saved = cast.member.pages.post(f"/pages/{page.id}/edit", response.context["form"].data, follow=True)
    assert "<strong>My</strong> words &lt;script&gt;" in saved.text
    cast.member.pages.post(f"/pages/{page.id}/delete")
    log = cast.admin.api.get("/api/audit", action="page.")
    actions = [event["action"] for event in log.json()["results"] if event["subject"]["id"] == str(page.id)]
    assert actions == ["page.deleted", "page.updated", "page.updated", "page.created"]
    assert "rief" not in log.text and "words" not in log.text


def test_a_workspaces_pages_outlive_it(cast, site):
    assert cast.admin.api.delete(f"/api/workspaces/{site.ours.id}").status_code == 204
    pages = cast.admin.api.get("/api/pages").json()["results"]
    assert {page["title"] for page in pages if page["workspaceId"] is None} == {"Handbook", "Our brief"}
