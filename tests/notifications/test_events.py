from django.core.files.base import ContentFile

from entities.documents.services import add_version
from sharing.access_requests import services as access_requests
from sharing.approvals import review
from sharing.approvals.services import ask_for_link
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from sharing.workspace_requests import services as workspace_requests
from tests.folders.support import Visitor, document, folder
from tests.notifications.support import delivered, says, shown, stops_sharing, subjects
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import as_operator, sql


def test_a_share_shows_under_the_present_title_until_access_ends(cast):
    item = cast.member.creates("Falcon", visibility="private")
    cast.member.shares(item, cast.guest, note="For Monday")
    cast.member.shares(item, cast.member2, notify=False)
    assert subjects(cast.guest) == ["Maya Mehta shared “Falcon” with you"]
    assert subjects(cast.guest, days=1) == shown(cast.member2) == []
    cast.member.api.patch(f"/api/entities/{item.id}", {"title": "Heron"})
    (row,) = cast.guest.api.get("/api/notifications").json()["results"]
    assert (row["kind"], row["entityId"], row["title"], row["detail"]) == ("share", str(item.id), "Heron", "For Monday")
    with as_operator():
        assert not sql("SELECT 1 FROM sharing_notice notice WHERE notice::text ~ 'Falcon|Heron'")
    stops_sharing(cast.member, item, cast.guest)
    assert shown(cast.guest) == []
    refused(cast.guest.api.post(f"/api/notifications/{row['id']}/read"), 404)


def test_comments_reach_owners_and_earlier_authors_as_one_notification(cast):
    item = cast.member.creates("Falcon")
    cast.member.shares(item, cast.guest, "commenter", notify=False)
    says(cast.guest, item)
    first = says(cast.member2, item, "**Open** & plain")
    says(cast.member2, item, "Inside", teamOnly=True)
    link = cast.member.links(item, role="commenter")
    cast.stranger.api.post(f"/api/share/{link['token']}/comments", {"body": "By link"})

    assert shown(cast.member) == ["Hana Hayashi, Marco Moretti and Gus Grant left 4 comments on “Falcon”"]
    assert shown(cast.member2, "detail") == ["By link"]
    assert shown(cast.editor) == []
    assert (shown(cast.guest, "count"), shown(cast.guest, "detail")) == ([1], ["Open & plain"])
    cast.member2.api.patch(f"/api/entities/{item.id}/comments/{first['id']}", {"teamOnly": True})
    assert shown(cast.guest) == subjects(cast.guest, hours=1) == []


def test_a_request_for_access_waits_for_its_owners_and_its_answer_betrays_nothing(cast):
    item = cast.member.creates("Falcon", visibility="private")
    cast.member.shares(item, cast.admin, "owner", notify=False)
    people = (cast.editor, cast.editor, cast.viewer, cast.member2)
    _, let_in, ignored, answered = (
        access_requests.request_access(actor=each.actor, item_id=item.id) for each in people
    )
    assert shown(cast.admin) == ["Marco Moretti, Vera Vance and Edith Engel asked for access to “Falcon”"]
    assert len(subjects(cast.admin)) == 3

    access_requests.approve(actor=cast.member.actor, request_id=let_in.id)
    access_requests.reject(actor=cast.member.actor, request_id=ignored.id)
    assert shown(cast.admin, "isRead") == [False]
    access_requests.reject(actor=cast.member.actor, request_id=answered.id, message="Not yet")
    assert shown(cast.admin, "isRead") == [True]
    assert shown(cast.editor) == ["Maya Mehta approved your request for access to “Falcon”"]
    assert shown(cast.viewer) == []
    assert [shown(cast.member2, key) for key in ("entityId", "title", "detail")] == [[None], [None], ["Not yet"]]
    assert [each.to for each in delivered()] == [[cast.editor.email], [cast.member2.email]]


def test_admins_hear_of_a_request_for_approval_while_they_are_admins(cast):
    request = ask_for_link(actor=cast.member.actor, item_id=cast.member.creates("Falcon", visibility="private").id)
    assert shown(cast.admin) == shown(cast.owner) == ["Maya Mehta asked to share “Falcon” outside"]
    cast.admin.becomes("member")
    assert shown(cast.admin) == []
    assert [each.to for each in delivered()] == [[cast.owner.email]]
    review.reject(actor=cast.owner.actor, request_id=request.id)
    assert shown(cast.member) == ["Olivia Ortega rejected your request to share “Falcon” outside"]


def test_a_room_opened_forty_times_gives_its_owner_one_notice(cast):
    link = cast.member.links(folder(cast.member, "Falcon"), agreement="Keep it secret.")
    visitors = [Visitor(link) for _ in range(4)]
    mails = []
    for number, visitor in enumerate(visitors):
        visitor.accepts(f"Bidder {number}")
        assert {visitor.get().status_code for _ in range(10)} == {200}
        mails += subjects(cast.member)
        cast.member.api.post("/api/notifications/read")
    assert shown(cast.member) == ["Bidder 3 (unverified), Bidder 2 (unverified) and 2 others opened a link to “Falcon”"]
    assert mails + subjects(cast.member, days=1) == ["Bidder 0 (unverified) opened a link to “Falcon”"]


def test_trying_your_own_link_does_not_use_up_its_first_open(cast, anonymous):
    path = f"/api/share/{cast.member.links(cast.member.creates('Falcon'))['token']}"
    cast.member.api.get(path)
    assert shown(cast.member) == []
    anonymous.get(path)
    assert shown(cast.member) == ["Someone opened a link to “Falcon”"]


def test_uploads_become_one_notification_and_one_mail(cast):
    visitor = Visitor(cast.member.links(folder(cast.member, "Falcon"), allowUpload=True))
    assert [visitor.uploads(name).status_code for name in ("Bid.txt", "Terms.txt")] == [201, 201]
    assert shown(cast.member) == ["Bea Bidder (unverified) sent 2 files to “Falcon”"]
    assert subjects(cast.member, days=1) == ["Bea Bidder (unverified) sent a file to “Falcon”"]


def test_new_versions_reach_those_who_hold_the_document_and_name_nobody_to_a_guest(cast):
    room = folder(cast.member)
    for person in (cast.guest, cast.member2):
        cast.member.shares(room, person, "editor", notify=False)
    teaser = document(cast.member, room, "Teaser.txt")
    for content in (b"Second", b"Third"):
        add_version(actor=cast.member2.actor, item_id=teaser.id, file=ContentFile(content, "Teaser.txt"))
    (title,) = shown(cast.member, "title")
    assert shown(cast.member) == [f"Marco Moretti added 2 new versions of “{title}”"]
    assert shown(cast.guest) == [f"Someone added 2 new versions of “{title}”"]
    assert shown(cast.member2) == shown(cast.admin) == []


def test_a_workspaces_managers_hear_of_requests_for_a_place_in_it(cast):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    link = cast.admin.links(cast.admin.creates(workspace_id=workspace.id), offersWorkspace=True)
    visits = (enter(Door.at(link["token"], user=each.user)) for each in (cast.stranger, cast.guest))
    asked = [workspace_requests.request_workspace(visit) for visit in visits]
    assert shown(cast.owner) == ["Gus Grant and Hana Hayashi asked for access to a workspace"]
    for request in asked:
        workspace_requests.reject(actor=cast.admin.actor, request_id=request.id)
    assert shown(cast.owner, "isRead") == [True]
    assert (shown(cast.guest, "kind"), shown(cast.stranger)) == (["workspace_declined"], [])
    assert len(subjects(cast.stranger)) == 1
