from uuid import UUID

from accounts.principal import acting_as
from assistant.agents.autonomous import principal_of
from assistant.tools.reading import ReadRecord, read_record
from entities.access.selectors import open_item
from entities.comments.selectors import comments_open_to_outsiders
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from tests.access.test_row_security import attempt
from tests.agents.support import add_agent, id_of
from tests.discussion.support import at, created, listed
from tests.support.cast import refused
from tests.support.database import sql_as

BODIES = "SELECT body FROM entities_comment ORDER BY created_at"
ADD = (
    "INSERT INTO entities_comment"
    " (id, created_at, tenant_id, entity_id, author_id, author_name, by_guest, body, team_only)"
    " VALUES (gen_random_uuid(), now(), %s, %s, %s, 'Name', true, 'Raw', %s)"
)


def says(person, item, body, **more):
    return created(person.api.post(at(item, "comments"), {"body": body, **more}))


def test_a_team_only_comment_reaches_no_guest_and_no_link(cast):
    item = cast.member.creates()
    cast.member.shares(item, cast.guest, "editor")
    link = cast.member.links(item, role="editor")
    says(cast.member, item, "Open")
    inside = says(cast.member, item, "Walk-away price", teamOnly=True)
    page, through_link = f"/deal/{item.id}", f"/api/share/{link['token']}/comments"

    assert listed(cast.viewer, at(item, "comments"), "teamOnly") == [True, False]
    assert "Walk-away" in cast.viewer.pages.get(page).text
    assert "Team only" in cast.viewer.pages.get(page).text
    assert listed(cast.guest, at(item, "comments"), "body") == ["Open"]
    assert sql_as(cast.guest.actor, BODIES) == [("Open",)]
    assert sql_as(enter(Door.at(link["token"], user=cast.member.user)).actor, BODIES) == []
    assert listed(cast.member, through_link, "body") == []
    for text in (cast.guest.pages.get(page).text, cast.guest.api.get(at(item, "activity")).text):
        assert not any(trace in text for trace in ("Walk-away", "Team only", inside["id"]))
    assert cast.guest.pages.get(f"/items/{item.id}/comments/{inside['id']}").status_code == 404
    preview = cast.member.pages.get(f"/items/{item.id}/preview/person/{cast.guest.id}").text
    assert ("Open" in preview, "Walk-away" in preview) == (True, False)

    for person, path in ((cast.guest, at(item, "comments")), (cast.member, through_link)):
        refused(person.api.post(path, {"body": "Hello", "teamOnly": True}), 400, "teamOnly")
    for team_only in (False, True):
        assert attempt(cast.guest.actor, ADD, cast.acme.id, item.id, cast.guest.id, team_only) == (not team_only)


def test_only_its_author_opens_a_comment_again_and_a_stale_form_does_not(cast):
    item = cast.member.creates()
    cast.member.shares(item, cast.guest)
    comment = says(cast.member2, item, "Hello")
    path, form = at(item, f"comments/{comment['id']}"), f"/items/{item.id}/comments/{comment['id']}"
    assert cast.member2.api.patch(path, {"teamOnly": True}).json()["editedAt"] is None
    refused(cast.member.api.patch(path, {"teamOnly": False}), 403)
    cast.member2.api.patch(path, {"body": "By API"})
    cast.member2.pages.post(form, {"body": "From a form opened earlier"})
    assert listed(cast.guest, at(item, "comments"), "body") == []
    cast.member2.pages.post(form, {"body": "Unticked", "was_team_only": ""})
    assert listed(cast.guest, at(item, "comments"), "body") == ["Unticked"]


def test_whoever_may_share_a_folder_keeps_the_earlier_comments_inside(cast):
    def make(title, **more):
        return created(cast.member.api.post("/api/entities", {"type": "deal", "title": title, **more}))["id"]

    folder = created(cast.member.api.post("/api/folders", {"title": "Room"}))["id"]
    inner, apart = make("Inner", parentId=folder), make("Apart", parentId=folder, visibility="private")
    for person in (cast.guest, cast.member2):
        cast.member.api.post(f"/api/entities/{folder}/shares", {"userId": str(person.id), "role": "editor"})
    for person, item in ((cast.member, folder), (cast.member2, inner), (cast.guest, inner), (cast.member, apart)):
        created(person.api.post(f"/api/entities/{item}/comments", {"body": person.name}))
    keep = f"/api/entities/{folder}/comments/keep-inside"

    for person in (cast.member2, cast.guest):
        refused(person.api.post(keep), 403)
        refused(person.api.get(keep), 403)
        assert sql_as(person.actor, "SELECT latchkey.keep_comments_inside(%s)", folder) == [(0,)]
    with acting_as(actor := cast.member.actor):
        assert comments_open_to_outsiders(open_item(actor, folder)) == 2
    assert [cast.member.api.post(keep).json()["count"] for _ in range(2)] == [2, 0]

    assert sql_as(cast.guest.actor, BODIES) == [(cast.guest.name,)]
    assert listed(cast.member, f"/api/entities/{apart}/comments", "teamOnly") == [False]
    assert "made 1 earlier comment team-only" in cast.member.pages.get(f"/deal/{inner}").text


def test_an_agent_that_runs_by_itself_is_not_given_them(cast):
    item = cast.member.creates()
    cast.member.api.post("/api/tools/comment", {"id": item.id, "body": "Walk-away price", "teamOnly": True})
    agent = principal_of(UUID(id_of(add_agent(cast.admin))), cast.acme.id)
    for actor, expected in ((cast.viewer.actor, [True]), (agent, [])):
        with acting_as(actor):
            comments = read_record(actor, ReadRecord(id=item.id)).result["comments"]
        assert [each["teamOnly"] for each in comments] == expected
