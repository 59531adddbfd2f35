"""Any file goes in and comes back, in ranges too, and never as something that a browser would run."""

import pytest
from django.core.files.storage import FileSystemStorage
from django.db import connection
from django.test import Client

from entities.documents import store
from tests.documents.support import body, shareable, stored_paths, upload
from tests.support.cast import refused

SCRIPT = b"<script>alert(1)</script>"
MP3 = b"ID3\x04\x00\x00\x00\x00\x00\x00\xff\xfb\x90\x00" + bytes(400)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("page.html", b"<!doctype html>" + SCRIPT),
        ("logo.svg", b'<svg xmlns="http://www.w3.org/2000/svg">' + SCRIPT + b"</svg>"),
        ("run.js", b"alert(1)"),
        ("data.bin", bytes(range(256))),
        ("README", b""),
    ],
)
def test_a_file_keeps_its_name_and_is_only_ever_an_inert_attachment(cast, name, content):
    item = shareable(cast.member, name, content)
    link = f"/share/{cast.member.links(item)['token']}"
    assert item.file["name"] == name
    for response in (cast.member.pages.get(f"/documents/{item.id}/file"), Client().get(f"{link}/file")):
        assert body(response) == content
        assert response["Content-Disposition"] == f'attachment; filename="{name}"'
        assert response["Content-Type"].partition(";")[0] in ("text/plain", "application/octet-stream")
        assert response["Content-Security-Policy"].startswith("sandbox")
    for page in (cast.member.pages.get(item.url), Client().get(link)):
        assert page.status_code == 200 and SCRIPT not in page.content


def test_ranges(cast):
    path = f"/api/documents/{upload(cast.member, 'a.bin', b'0123456789').json()['id']}/file"

    def ask(wanted, **more):
        response = cast.member.api.client.get(path, headers={"Range": wanted, **more})
        return response.status_code, response.get("Content-Range"), response.getvalue()

    assert ask("bytes=2-4") == (206, "bytes 2-4/10", b"234")
    assert ask("bytes=7-") == ask("bytes=-3") == ask("bytes=7-99") == (206, "bytes 7-9/10", b"789")
    assert ask("bytes=10-") == (416, "bytes */10", b"")
    for ignored in (ask("bytes=4-2"), ask("bytes=0-1,4-5"), ask("pages=1"), ask("bytes=2-4", **{"If-Range": '"old"'})):
        assert ignored == (200, None, b"0123456789")


def test_no_connection_is_held_while_bytes_move(cast, monkeypatch):
    held = []

    def watched(real):
        return lambda *arguments: held.append(connection.connection is not None) or real(*arguments)

    for name in ("_save", "_open"):
        monkeypatch.setattr(FileSystemStorage, name, watched(getattr(FileSystemStorage, name)))
    item_id = upload(cast.member).json()["id"]
    assert body(cast.member.api.get(f"/api/documents/{item_id}/file")) == b"The quokka clause"
    assert held == [False] * 3


def test_someone_removed_during_their_upload_leaves_nothing(cast, monkeypatch):
    def keep_and_remove(*arguments, keep=store.keep):
        keep(*arguments)
        cast.member.becomes("viewer")

    monkeypatch.setattr(store, "keep", keep_and_remove)
    refused(upload(cast.member), 403)
    assert stored_paths() == []


def test_sound_plays_only_where_it_may_be_downloaded(cast):
    item = shareable(cast.member, "Call.mp3", MP3)
    allowed, off = (cast.member.links(item, allowDownload=each) for each in (True, False))
    assert "<audio" in Client().get(f"/share/{allowed['token']}").text
    assert "<audio" not in Client().get(f"/share/{off['token']}").text
    played = Client().get(f"/share/{allowed['token']}/file", headers={"Range": "bytes=0-"})
    assert (played.status_code, played["Content-Type"]) == (206, "audio/mpeg")
    for wanted in ("bytes=0-9999", "bytes=200-"):
        Client().get(f"/share/{allowed['token']}/file", headers={"Range": wanted})
    assert cast.member.api.get(f"/api/share-tokens/{allowed['id']}").json()["downloads"] == 2
    assert Client().get(f"/share/{off['token']}/file", headers={"Range": "bytes=0-"}).status_code == 403
