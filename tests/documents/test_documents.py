from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
import time_machine
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import ProgrammingError, transaction
from django.test import Client
from django.utils import timezone

from accounts.principal import acting_as
from entities.documents import results, store
from entities.documents.services import upload_document
from entities.models.documents import DocumentFile
from entities.tasks import read_waiting_files, remove_abandoned_uploads
from tests.documents.support import body, new_version, pdf_of, picture, run_jobs, stored_paths, upload, uploaded
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import as_operator, sql, sql_as
from tests.support.s3 import store_in_s3

FILE_PATHS = ("/documents/{}/file", "/api/documents/{}/file", "/api/entities/{}/file")


def test_upload_read_and_download(cast):
    maya, content = cast.member, pdf_of("The <b>quokka</b> clause")
    made = upload(maya, "Zoë's terms.pdf", content).json()
    item_id = made["id"]
    assert made.pop("file")["textStatus"] == "reading"
    assert made == maya.api.get(f"/api/entities/{item_id}").json()
    assert (made["type"], made["title"], made["visibility"]) == ("document", "Zoë's terms", "tenant")
    assert "Preparing the document" in maya.pages.get(made["url"]).text
    assert sql("SELECT jsonb_object_keys(args) FROM procrastinate_jobs") == [("file_id",)]

    run_jobs()

    text = cast.viewer.api.get(f"/api/documents/{item_id}/text").json()
    assert (text["text"], text["file"]["textStatus"], text["file"]["pages"]) == ("The <b>quokka</b> clause", "ready", 1)
    assert "The &lt;b&gt;quokka" in maya.pages.get(f"/documents/{item_id}/text").text
    assert [row["id"] for row in maya.api.get("/api/documents", q="quok").json()["results"]] == [item_id]
    for path in FILE_PATHS:
        response = maya.pages.get(path.format(item_id))
        assert body(response) == content
        assert response["Content-Disposition"] == "attachment; filename*=utf-8''Zo%C3%AB%27s%20terms.pdf"
        assert (response["X-Content-Type-Options"], response["Cache-Control"]) == ("nosniff", "no-store")
    (kept,) = (Path(default_storage.path(path)) for path in stored_paths())
    assert "terms" not in kept.name and item_id.replace("-", "") not in kept.name
    assert [path.stat().st_mode & 0o077 for path in (kept, *kept.parents[:3])] == [0, 0, 0, 0]


def test_refused_uploads_leave_no_item(cast, settings):
    maya = cast.member
    for person in (cast.viewer, cast.guest):
        refused(upload(person), 403)
        assert person.pages.post("/documents", {"file": SimpleUploadedFile("a.txt", b"a")}).status_code == 403
        assert 'type="file"' not in person.pages.get("/documents").text
    refused(maya.api.client.post("/api/documents", {"title": "No file"}), 400, "file")
    refused(maya.api.post("/api/documents", {"title": "JSON"}), 415)
    refused(upload(maya, visibilty="private"), 400, "visibilty")
    refused(upload(maya, visibility=["private", "tenant"]), 400, "visibility")
    refused(upload(maya, title="a\0b"), 400, "title")
    refused(upload(maya, workspaceId=factories.WorkspaceFactory(tenant=cast.globex).id), 400, "workspaceId")
    page = maya.pages.post(
        "/documents", {"file": [SimpleUploadedFile(name, b"a") for name in "ab"], "visibility": "private"}
    )
    assert page.status_code == 400 and "one file at a time" in page.text
    settings.DOCUMENT_MAX_SIZE = 2**20
    for size in (2**20 + 1, 2**21):
        assert "limit of 1 MB" in refused(upload(maya, "big.txt", b"x" * size), 413)["message"]
    assert stored_paths() == []
    cast.owner.sets("external_sharing", "off")
    refused(upload(maya, visibility="public"), 403)
    assert maya.api.get("/api/entities/count").json() == {"count": 0}


def test_an_unreadable_file_is_kept_and_says_why(cast):
    content = pdf_of("Secret", password="sesame")
    document = uploaded(cast.member, "locked.pdf", content)
    assert document["file"]["textStatus"] == "failed"
    assert "password" in cast.member.pages.get(document["url"]).text
    assert body(cast.member.api.get(f"/api/documents/{document['id']}/file")) == content
    default_storage.delete(*stored_paths())
    assert "no longer in" in refused(cast.member.api.get(f"/api/documents/{document['id']}/file"), 404)["message"]


def test_a_lost_job_is_queued_again_by_an_editor_or_by_itself(cast):
    by_hand, by_itself = (f"/api/documents/{upload(cast.member).json()['id']}/text" for _ in range(2))
    sql("DELETE FROM procrastinate_jobs")
    refused(cast.editor.api.post(by_hand), 409)
    with as_operator():
        sql("UPDATE entities_documentfile SET queued_at = queued_at - interval '1 hour'")
    refused(cast.member2.api.post(by_hand), 403)
    assert cast.editor.api.post(by_hand).status_code == 202
    run_jobs()
    assert [cast.editor.api.get(path).json()["text"] for path in (by_hand, by_itself)] == ["The quokka clause", ""]
    read_waiting_files(timestamp=0)
    run_jobs()
    assert cast.editor.api.get(by_itself).json()["text"] == "The quokka clause"


def test_the_job_reaches_its_one_file_and_nothing_else(cast):
    own, other = (uploaded(cast.member)["id"] for _ in range(2))
    with as_operator():
        files = {str(file.entity_id): file.id for file in DocumentFile.objects.all()}
    with results.as_reader_of(files[own]):
        assert [file.id for file in DocumentFile.objects.all()] == [files[own]]
        assert sql("SELECT DISTINCT entity_id::text FROM entities_documentpassage") == [(own,)]
        assert sql("SELECT file_id FROM entities_documentpage") == [(files[own],)]
        assert sql("SELECT id FROM entities_entity") == []
    with acting_as(cast.stranger.actor):
        sql("SELECT set_config('latchkey.file_id', %s, true)", str(files[other]))
        assert not DocumentFile.objects.exists()


def test_downloads_off_for_a_guest_reviewer_leaves_the_text(cast):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    factories.WorkspaceMembershipFactory(
        workspace=workspace, user=cast.guest.user, role_id="viewer", allow_download=False
    )
    document = uploaded(cast.member, workspaceId=workspace.id)
    page = cast.guest.pages.get(document["url"]).text
    assert "The quokka clause" in page and "Download file" not in page
    assert [cast.guest.pages.get(path.format(document["id"])).status_code for path in FILE_PATHS] == [403] * 3


def test_links_honour_their_switch_and_count_downloads(cast):
    long_text = b"The quokka clause. " * 2000 + b"Signed at the end."
    document, visitor = uploaded(cast.member, "Notes.txt", long_text, visibility="public"), Client()
    item = SimpleNamespace(id=document["id"])
    closed = cast.member.links(item, allowDownload=False)["token"]
    locked = cast.member.links(item, password="a long passcode")["token"]
    public = cast.member.publishes(item)

    page = visitor.get(f"/share/{closed}").text
    assert "The quokka clause" in page and "Download file" not in page and "Signed at the end" not in page
    assert "Signed at the end" in visitor.get(f"/share/{closed}/text?part=2").text
    parts = [visitor.get(f"/api/share/{closed}/text?part={part}").json()["text"] for part in (1, 2)]
    assert "".join(parts).encode() == long_text
    refused(visitor.get(f"/api/share/{closed}/text?part=3"), 400, "part")
    for root, while_locked in (("/share", 302), ("/api/share", 401)):
        assert visitor.get(f"{root}/{closed}/file").status_code == 403
        assert {visitor.get(f"{root}/{locked}/{tail}").status_code for tail in ("file", "text")} == {while_locked}
        assert body(visitor.get(f"{root}/{public}/file")) == long_text
    with as_operator():
        assert sql("SELECT count(*) FROM sharing_linkvisit WHERE kind = 'download'") == [(2,)]


def test_revoking_one_share_closes_file_text_search_and_rows(cast):
    document, marco = uploaded(cast.member, visibility="private"), cast.member2
    item = SimpleNamespace(id=document["id"])

    def reach():
        paths = [*FILE_PATHS, "/documents/{}/text", "/api/documents/{}/text", "/api/documents/{}"]
        return {
            *(marco.pages.get(path.format(item.id)).status_code == 200 for path in paths),
            *("Notes" in marco.pages.get(path).text for path in ("/documents", "/search?q=quok")),
            *(bool(sql_as(marco.actor, f"SELECT 1 FROM entities_document{table}")) for table in ("file", "passage")),
        }

    assert reach() == {False}
    cast.member.shares(item, marco)
    assert reach() == {True}
    assert sql_as(marco.actor, "UPDATE entities_documentfile SET status = 'reading'") == 0
    with pytest.raises(ProgrammingError, match="row-level security"):
        add = "INSERT INTO entities_documentpassage (id, created_at, tenant_id, entity_id, position, text) "
        sql_as(marco.actor, add + "VALUES (gen_random_uuid(), now(), %s, %s, 9, 'x')", cast.acme.id, item.id)
    cast.member.api.delete(f"/api/entities/{item.id}/shares", {"userId": marco.id})
    assert reach() == {False}


def files_end_with_their_items(cast):
    kept, deleted, cascaded = (uploaded(cast.member)["id"] for _ in range(3))
    new_version(cast.member, SimpleNamespace(id=deleted), "Terms.pdf", pdf := pdf_of("Second"))
    run_jobs()
    assert len(stored_paths("drawn")) == 1
    assert picture(cast.member.api.get(f"/api/documents/{deleted}/pages/1")).width > 1000
    assert (
        cast.member.api.client.get(f"/api/documents/{deleted}/file", headers={"Range": "bytes=5-20"}).getvalue()
        == pdf[5:21]
    )
    assert body(cast.member.api.get(f"/api/documents/{deleted}/file", version=1)) == b"The quokka clause"
    with transaction.atomic():
        upload_document(actor=cast.member.actor, file=ContentFile(b"Rolled back", "a.txt"))
        sql_as(cast.member.actor, "DELETE FROM entities_entity WHERE id = %s", kept)
        transaction.set_rollback(True)
    assert cast.admin.api.delete(f"/api/entities/{deleted}").status_code == 204
    assert cast.member.api.delete(f"/api/trash/{deleted}").status_code == 204
    with as_operator():
        sql("DELETE FROM entities_entity WHERE id = %s", cascaded)
    assert len(stored_paths()) == 5
    run_jobs()
    remove_abandoned_uploads(timestamp=0)
    assert (len(stored_paths()), stored_paths("drawn")) == (2, [])
    with time_machine.travel(timezone.now() + store.LONGEST_UPLOAD + timedelta(minutes=1)):
        remove_abandoned_uploads(timestamp=0)
    assert (len(stored_paths()), stored_paths(store.MARKERS)) == (1, [])
    assert body(cast.member.api.get(f"/api/documents/{kept}/file")) == b"The quokka clause"


def test_files_on_disk_end_with_their_items(cast):
    files_end_with_their_items(cast)


@pytest.mark.slow
def test_files_in_s3_end_with_their_items(cast, settings, monkeypatch):
    with store_in_s3(settings, monkeypatch) as bucket:
        assert "file store" in refused(upload(cast.member), 503)["message"]
        bucket.create()
        files_end_with_their_items(cast)
        assert [each.key for each in bucket.objects.all()] == [f"latchkey/{path}" for path in stored_paths()]


def test_an_upload_starts_with_the_organisations_default_visibility(cast):
    cast.admin.api.put("/api/settings/default_visibility", {"value": "private"})

    assert upload(cast.member).json()["visibility"] == "private"
    assert 'value="private" selected' in cast.member.pages.get("/documents").text
