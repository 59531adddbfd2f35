from contextlib import suppress
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.principal import acting_as
from entities.documents.reader import Reading
from entities.documents.services import keep_reading, upload_document
from entities.events.kinds import KINDS
from entities.events.queue import take_events
from entities.records.services import delete_record, update_record
from tests.documents.conftest import own_store  # noqa: F401
from tests.folders.support import changed, folder, record
from tests.organisation.support import workspace_with
from tests.support import factories
from tests.support.database import as_operator, sql
from tests.support.events import JOB, Listener


def jobs():
    return sql("SELECT count(*) FROM procrastinate_jobs WHERE task_name = %s", JOB)[0][0]


def test_changes_opens_and_visits_are_heard_in_order_and_once(cast, anonymous):
    listener = Listener(cast.admin)
    item = cast.member.creates(visibility="tenant")
    update_record(actor=cast.editor.actor, item_id=item.id, title="Renamed")
    cast.member.shares(item, cast.member2)
    link = cast.member.links(item)
    assert cast.viewer.can_read(item)
    assert cast.member.api.get(f"/api/entities/{item.id}/export").status_code == 200
    assert anonymous.get(f"/api/share/{link['token']}").status_code == 200

    assert [(event.kind, event.item_id, event.actor_id, event.details) for event in listener.take()] == [
        ("item.created", item.id, cast.member.id, {}),
        ("item.updated", item.id, cast.editor.id, {}),
        ("share.added", item.id, cast.member.id, {"userId": str(cast.member2.id)}),
        ("link.created", item.id, cast.member.id, {"linkId": link["id"]}),
        ("item.opened", item.id, cast.viewer.id, {}),
        ("item.downloaded", item.id, cast.member.id, {}),
        ("link.opened", item.id, None, {"linkId": link["id"]}),
    ]
    assert listener.take() == []


def test_a_change_that_is_rolled_back_queues_nothing(cast):
    listener = Listener(cast.admin)
    with suppress(InterruptedError), acting_as(cast.member.actor):
        cast.member.creates()
        raise InterruptedError
    assert (listener.heard(), jobs()) == ([], 0)


def test_one_transaction_queues_one_job_and_a_full_batch_another(cast):
    listener = Listener(cast.admin, ["item.created"])
    with acting_as(cast.member.actor):
        items = [cast.member.creates(f"Deal {n}") for n in range(3)]
    assert jobs() == 1
    assert [event.item_id for event in listener.take(most=2)] == [item.id for item in items[:2]]
    assert jobs() == 2
    assert listener.heard() == [("item.created", items[2].id)]
    assert jobs() == 2


def test_access_is_judged_when_the_event_is_taken(cast):
    listener, elsewhere = Listener(cast.admin, ["item.created"]), Listener(cast.stranger)
    cast.member.creates("Hidden", visibility="private")
    shown, withdrawn = (cast.member.creates(title, visibility="shared") for title in ("Shown", "Withdrawn"))
    cast.member.shares(shown, cast.admin)
    share = cast.member.shares(withdrawn, cast.admin)
    assert cast.member.api.delete(f"/api/entities/{withdrawn.id}/shares/{share.id}").status_code == 204

    with acting_as(cast.member.actor):
        assert take_events(listener.id) == []
    assert listener.heard() == [("item.created", shown.id)]
    assert elsewhere.heard() == []


def test_a_deletion_is_heard_by_those_who_could_read_the_item(cast):
    listener = Listener(cast.admin, ["item.deleted"])
    hidden, shown = (cast.member.creates(visibility=level) for level in ("private", "tenant"))
    for item in (hidden, shown):
        delete_record(actor=cast.member.actor, item_id=item.id)
    assert listener.heard() == [("item.deleted", shown.id)]


def test_a_reader_hears_of_no_open_and_a_guest_of_no_share(cast):
    item = cast.member.creates(visibility="shared")
    for person in (cast.member2, cast.guest):
        cast.member.shares(item, person)
    owner, reader, guest = (Listener(person) for person in (cast.member, cast.member2, cast.guest))
    update_record(actor=cast.member.actor, item_id=item.id, title="Renamed")
    cast.member.shares(item, cast.viewer)
    assert cast.viewer.can_read(item)

    assert [kind for kind, _ in owner.heard()] == ["item.updated", "share.added", "item.opened"]
    assert [kind for kind, _ in reader.heard()] == ["item.updated", "share.added"]
    assert [kind for kind, _ in guest.heard()] == ["item.updated"]


def test_a_workspace_hears_only_of_its_own_items(cast):
    workspace = workspace_with(cast, member="member")
    listener = Listener(cast.member, workspace=workspace)
    cast.member.creates("Outside")
    inside = cast.member.creates("Inside", workspace_id=workspace.id)
    (event,) = listener.take()
    assert (event.item_id, event.type_id, event.workspace_id) == (inside.id, inside.type_id, workspace.id)


def test_a_document_is_read_once_its_text_is_there(cast):
    listener = Listener(cast.admin, ["document.read"])
    file = SimpleUploadedFile("Notes.txt", b"The quokka clause")
    item = upload_document(actor=cast.member.actor, file=file, visibility="tenant")
    assert listener.heard() == []
    keep_reading(actor=cast.member.actor, item_id=item.id, reading=Reading("The quokka clause"))
    assert listener.heard() == [("document.read", item.id)]


def test_the_manual_names_every_event():
    manual = (Path(__file__).parents[2] / "docs" / "integrations.md").read_text()
    assert [kind for kind in KINDS if f"`{kind}`" not in manual] == []


def test_nothing_is_stored_when_nobody_listens(cast):
    Listener(cast.stranger)
    Listener(cast.admin, ["link.opened"])
    cast.member.creates()
    with as_operator():
        assert sql("SELECT count(*) FROM entities_queuedevent") == [(0,)]
    assert jobs() == 0


def test_a_move_betrays_no_folder_that_is_hidden_from_the_listener(cast):
    hidden, shown = folder(cast.member, visibility="shared"), folder(cast.member, visibility="tenant")
    item = cast.member.creates(visibility="tenant")
    reader, owner = (Listener(person, ["parent.changed"]) for person in (cast.admin, cast.member))
    moved = [("parent.changed", item.id)]

    for parent_id, heard in ((hidden.id, []), (None, []), (shown.id, moved)):
        changed(cast.member, item, parentId=parent_id)
        assert (reader.heard(), owner.heard()) == (heard, moved)


def test_a_move_between_workspaces_is_heard_in_both(cast):
    places = left, entered, _ = factories.WorkspaceFactory.create_batch(3, tenant=cast.acme)
    item = cast.admin.creates(workspace_id=left.id)
    listeners = [Listener(cast.admin, ["workspace.moved"], workspace=each) for each in places]

    changed(cast.admin, item, workspaceId=entered.id)

    move = (left.id, {"toWorkspaceId": str(entered.id)})
    assert [[(event.workspace_id, event.details) for event in each.take()] for each in listeners] == [
        [move],
        [move],
        [],
    ]


def test_deleting_a_folder_tells_of_just_the_contents_that_the_listener_could_read(cast):
    room = folder(cast.member, visibility="shared")
    inheriting, _ = record(cast.member, room), record(cast.member, room, inherits=False)
    cast.member.shares(room, cast.admin)
    listener = Listener(cast.admin)

    delete_record(actor=cast.member.actor, item_id=room.id)

    assert [(kind, str(each)) for kind, each in listener.heard()] == [
        ("item.deleted", str(each.id)) for each in (inheriting, room)
    ]
