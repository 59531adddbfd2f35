"""Downloads off, watermarks and clean PDFs, through every door."""

import re
from html import unescape

import pytest
from django.db import DatabaseError
from django.test import Client

from entities.documents.engine import marks
from tests.documents.support import (
    body,
    is_marked,
    new_version,
    pdf_of,
    picture,
    pictures_in,
    run_jobs,
    shareable,
    text_in,
)
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import as_operator, sql, sql_as
from tests.support.mail import queued_mail

ORIGINAL = pdf_of("The quokka clause", "Fees")
WAYS_TO_ASK = [("", {}), ("?as=pdf", {}), ("?version=1", {}), ("", {"Range": "bytes=0-9"})]


@pytest.fixture
def workspace(cast):
    return factories.WorkspaceFactory(tenant=cast.acme)


@pytest.fixture
def item(cast, workspace):
    return shareable(cast.member, "Terms.pdf", ORIGINAL, workspaceId=workspace.id)


def place(cast, workspace, **terms):
    path = f"/api/workspaces/{workspace.id}/members/{cast.guest.id}"
    assert cast.owner.api.put(path, {"role": "viewer", **terms}).status_code < 300


def link_roots(cast, item, **terms):
    token = cast.member.links(item, **terms)["token"]
    return [f"/share/{token}", f"/api/share/{token}"]


def member_roots(item):
    return [f"/documents/{item.id}", f"/api/documents/{item.id}"]


def assert_all_marked(client, roots):
    for root in roots:
        assert all(is_marked(picture(client.get(f"{root}/pages/2{size}"))) for size in ("", "?size=thumbnail"))
        for headers in ({}, {"Range": "bytes=0-"}):
            pdf = body(client.get(f"{root}/file", headers=headers))
            assert [is_marked(page) for page in pictures_in(pdf)] == [True, True]


def test_with_downloads_off_no_route_gives_the_file(cast, workspace, item):
    place(cast, workspace, allowDownload=False)
    doors = [(Client(), link_roots(cast, item, allowDownload=False))]
    doors.append((cast.guest.pages, member_roots(item)))
    for client, roots in doors:
        for root in roots:
            assert not is_marked(picture(client.get(f"{root}/pages/1")))
            assert {
                client.get(f"{root}/file{query}", headers=headers).status_code for query, headers in WAYS_TO_ASK
            } == {403}
    assert cast.guest.api.get(f"/api/entities/{item.id}/file").status_code == 403


def test_a_links_watermark_is_on_every_page_and_download(cast, item):
    assert_all_marked(Client(), link_roots(cast, item, watermark=True))
    assert body(Client().get(f"{link_roots(cast, item)[0]}/file")) == ORIGINAL


def test_a_guests_place_has_a_watermark_with_their_address(cast, workspace, item, monkeypatch):
    place(cast, workspace, watermark=True)
    assert_all_marked(cast.guest.pages, member_roots(item))
    assert body(cast.guest.api.get(f"/api/entities/{item.id}/file")) != ORIGINAL
    assert body(cast.member.api.get(f"/api/entities/{item.id}/file")) == ORIGINAL
    place(cast, workspace, allowDownload=True)
    monkeypatch.setattr(marks, "page_image", lambda _, *, watermark, is_thumbnail: watermark.encode())
    assert re.fullmatch(
        rf"{cast.guest.user.email} · \d{{4}}-\d\d-\d\d \d\d:\d\d UTC",
        cast.guest.api.get(f"/api/documents/{item.id}/pages/1").text,
    )


def test_admins_can_require_it_of_links_and_guests_that_exist_already(cast, item):
    roots = [*link_roots(cast, item), f"/share/{cast.member.publishes(item)}"]
    cast.member.shares(item, cast.guest)
    cast.owner.sets("watermark_required", True)
    assert_all_marked(Client(), roots[1:])
    assert cast.member.links(item)["watermark"] is True
    refused(cast.member.api.post(f"/api/entities/{item.id}/links", {"watermark": False}), 400, "watermark")
    assert_all_marked(cast.guest.pages, member_roots(item)[:1])
    assert not is_marked(picture(cast.viewer.api.get(f"/api/documents/{item.id}/pages/1")))


def test_a_watermark_cannot_be_taken_off_what_an_admin_approved(cast, item):
    link = cast.member.links(item, watermark=True)
    cast.owner.sets("external_sharing", "approval")
    refused(cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"watermark": False}), 403)
    with pytest.raises(DatabaseError, match=r"approv|outside"):
        sql_as(cast.member.actor, "UPDATE entities_link SET watermark = false")


def test_a_file_without_pages_cannot_be_marked_and_so_is_not_given(cast, item):
    (root, _) = link_roots(cast, item, watermark=True)
    new_version(cast.member, item, "Terms.txt", b"Plain words")
    run_jobs()
    page = Client().get(root).text
    assert "Plain words" in page and 'class="watermark"' in page and "Download " not in page
    assert Client().get(f"{root}/file").status_code == 403


def test_previews_show_the_pages_as_that_reader_gets_them_and_count_nothing(cast, workspace, item):
    place(cast, workspace, watermark=True)
    link = cast.member.links(item, watermark=True, password="a long passcode")
    for path in (f"/items/{item.id}/preview/link/{link['id']}", f"/items/{item.id}/preview/person/{cast.guest.id}"):
        address = re.search(r'loading="lazy" src="([^"]*)"', cast.member.pages.get(path).text)[1]
        assert address.startswith(f"{path}/pages/1")
        assert is_marked(picture(cast.member.pages.get(address.replace("&amp;", "&"))))
        assert cast.editor.pages.get(f"{path}/pages/1").status_code == 403
    assert cast.member.api.get(f"/api/share-tokens/{link['id']}/visits").json()["results"] == []


def test_clean_downloads_are_for_outsiders_and_only_an_owner_ends_them(cast, item):
    cast.member.shares(item, cast.guest)
    cast.member.shares(item, cast.member2, "editor")
    cast.member.api.patch(f"/api/entities/{item.id}", {"editorsCanShare": True})
    path, (root, _) = f"/api/documents/{item.id}/downloads", link_roots(cast, item)
    refused(cast.viewer.api.put(path, {"cleanPdf": True}), 403)
    assert cast.member2.api.put(path, {"cleanPdf": True}).json() == {"cleanPdf": True}

    for response in (Client().get(f"{root}/file"), cast.guest.api.get(f"/api/documents/{item.id}/file")):
        pdf = body(response)
        assert pdf != ORIGINAL and "quokka" in text_in(pdf) and not is_marked(pictures_in(pdf)[0])
    assert body(cast.viewer.api.get(f"/api/documents/{item.id}/file")) == ORIGINAL
    refused(cast.member2.api.put(path, {"cleanPdf": False}), 403)
    assert cast.member2.pages.post(f"/documents/{item.id}/downloads").status_code == 403
    assert sql_as(cast.member2.actor, "DELETE FROM entities_cleandownloads") == 0
    assert cast.member.pages.post(f"/documents/{item.id}/downloads").status_code == 200
    assert body(Client().get(f"{root}/file")) == ORIGINAL


def guests_download(cast, item):
    response = cast.guest.api.get(f"/api/documents/{item.id}/file")
    return "refused" if response.status_code == 403 else "original" if body(response) == ORIGINAL else "marked"


def test_a_guests_place_binds_them_through_a_share_its_end_and_a_second_invitation(cast, workspace, item):
    cast.member.shares(item, cast.guest, "commenter")
    place(cast, workspace, allowDownload=False, watermark=True)
    assert guests_download(cast, item) == "refused"
    again = {"email": cast.guest.email, "role": "guest", "workspaceId": workspace.id}
    assert cast.admin.api.post("/api/auth/invite", again).status_code == 201
    assert cast.guest.pages.post(queued_mail(cast.guest.email)[-1].path).status_code == 302
    assert guests_download(cast, item) == "marked"
    with as_operator():
        sql("UPDATE accounts_workspacemembership SET expires_at = now() - interval '1 day'")
    assert guests_download(cast, item) == "marked"


def test_stale_forms_keep_a_watermark_that_was_added_meanwhile(cast, workspace, item):
    link = cast.member.links(item)
    path = f"/items/{item.id}/share/links/{link['id']}"
    shown = unescape(re.search(r'name="shown" value="([^"]*)"', cast.member.pages.get(path).text)[1])
    cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"watermark": True})
    cast.member.pages.post(path, {"name": "Renamed", "role": "viewer", "ends": "keep", "shown": shown})
    saved = cast.member.api.get(f"/api/share-tokens/{link['id']}").json()
    assert (saved["name"], saved["allowDownload"], saved["watermark"]) == ("Renamed", False, True)

    place(cast, workspace, watermark=True)
    stale = {"role": "viewer", "allow_download": "on", "shown_watermark": "False"}
    assert cast.owner.pages.post(f"/workspaces/{workspace.id}/members/{cast.guest.id}", stale).status_code < 400
    assert guests_download(cast, item) == "marked"


def test_an_approved_link_keeps_the_clean_pdf(cast, item):
    path = f"/api/documents/{item.id}/downloads"
    cast.member.api.put(path, {"cleanPdf": True})
    link = cast.member.links(item)
    cast.owner.sets("external_sharing", "approval")
    refused(cast.member.api.put(path, {"cleanPdf": False}), 403)
    assert sql_as(cast.member.actor, "DELETE FROM entities_cleandownloads") == 0
    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    assert cast.member.api.put(path, {"cleanPdf": False}).json() == {"cleanPdf": False}
