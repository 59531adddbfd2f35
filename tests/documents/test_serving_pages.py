from types import SimpleNamespace

from django.core.files.storage import default_storage
from django.test import Client

from entities.documents.finding import matches
from entities.models import Entity
from entities.search.passages import best_passages
from tests.documents.support import new_version, pdf_of, picture, run_jobs, shareable, stored_paths, upload
from tests.support.cast import refused


def test_the_first_page_waits_for_no_other_and_any_page_is_drawn_when_asked_for(cast):
    made = upload(cast.member, "Long.pdf", pdf_of(*(f"Clause {each}" for each in range(1, 13)))).json()
    path = f"/api/documents/{made['id']}"
    assert made["file"]["previewStatus"] == "working"
    refused(cast.member.api.get(f"{path}/pages/1"), 409)

    run_jobs(rounds=1)

    file = cast.member.api.get(path).json()["file"]
    assert (file["previewStatus"], file["pages"], file["textStatus"]) == ("ready", 12, "reading")
    assert len(stored_paths("drawn")) == 1
    assert picture(cast.member.api.get(f"{path}/pages/12")).width > 1000
    assert cast.member.pages.get(f"/documents/{made['id']}/pages/12/lines").status_code == 202
    run_jobs()
    assert cast.member.pages.get(f"/documents/{made['id']}/pages/12/lines").json()["lines"][0][0] == "Clause 12"
    default_storage.delete(stored_paths("drawn")[0])
    assert all(
        picture(cast.member.api.get(f"{path}/pages/{each}", size="thumbnail")).width < 400 for each in range(1, 13)
    )
    for number in (0, 13):
        assert "pages 1 to 12" in refused(cast.member.api.get(f"{path}/pages/{number}"), 404)["message"]
    refused(cast.member.api.get(f"{path}/pages/1", size="huge"), 400, "size")


def test_hits_passages_and_find_name_their_page(cast):
    item = shareable(cast.member, "Terms.pdf", pdf_of("Scope", "The quokka clause", "Fees"))
    assert cast.viewer.api.get("/api/search", q="quokka").json()["results"][0]["page"] == 2
    for path in ("/search?q=quokka", "/search/suggestions?q=quokka"):
        assert f"{item.url}?page=2" in cast.viewer.pages.get(path).text
    assert [each.page for each in best_passages(cast.viewer.actor, "quokka?", Entity.objects.all(), 5)] == [2]
    found = {"matches": [{"page": 2, "spans": [[0, 4, 10]]}], "isWhole": True}
    assert cast.viewer.pages.get(f"/documents/{item.id}/find?q=QUOKKA").json() == found
    assert Client().get(f"/share/{cast.member.links(item)['token']}/find?q=quokka").json() == found


def test_find_ignores_case_accents_and_line_breaks():
    def spans(phrase):
        return [each.spans for each in matches([(1, [["Zoë’s indemni-"], ["fication (in"], ["full) 😀 zoe"]])], phrase)]

    assert spans("zoe") == [[(0, 0, 3)], [(2, 8, 11)]]
    assert spans("zoe's") == [[(0, 0, 5)]]
    assert spans("indemnification") == [[(0, 6, 14), (1, 0, 8)]]
    assert spans("(in  full)") == [[(1, 9, 12), (2, 0, 5)]]
    assert spans(" ") == spans(".*") == []


def test_pages_stop_with_the_access_and_wait_behind_a_lock(cast):
    item = shareable(cast.member, "Terms.pdf", pdf_of("Scope"), visibility="private")
    link, locked = cast.member.links(item), cast.member.links(item, password="a long passcode")
    cast.member.shares(item, cast.member2)

    def statuses(client, base):
        return {client.get(f"{base}/{tail}").status_code for tail in ("pages/1", "pages/1/lines", "find?q=s")}

    assert (
        statuses(cast.member2.pages, f"/documents/{item.id}") == statuses(Client(), f"/share/{link['token']}") == {200}
    )
    assert statuses(Client(), f"/share/{locked['token']}") == {302}
    assert Client().get(f"/api/share/{locked['token']}/pages/1").status_code == 401
    assert Client().get(f"/api/share/{link['token']}/pages/1")["Cache-Control"] == "no-store"
    cast.member.api.delete(f"/api/entities/{item.id}/shares", {"userId": cast.member2.id})
    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    assert (
        statuses(cast.member2.pages, f"/documents/{item.id}") == statuses(Client(), f"/share/{link['token']}") == {404}
    )


def test_an_open_viewer_never_mixes_two_versions(cast):
    item = shareable(cast.member, "Terms.pdf", pdf_of("First"))
    client = Client(headers={"HX-Request": "true"})
    address = (
        Client()
        .get(f"/share/{cast.member.links(item)['token']}")
        .text.partition('loading="lazy" src="')[2]
        .partition('"')[0]
    )
    picture(client.get(address))
    new_version(cast.member, item, "Terms.pdf", pdf_of("Second"))
    run_jobs()
    assert "newer version" in refused(client.get(address), 409)["message"]


def test_a_file_that_cannot_be_drawn_is_kept_and_says_why(cast):
    item = shareable(cast.member, "Broken.pdf", b"%PDF-1.7 and no more")
    assert item.file["previewStatus"] == "failed" and "damaged" in item.file["previewMessage"]
    assert "damaged" in refused(cast.member.api.get(f"/api/documents/{item.id}/pages/1"), 404)["message"]
    page = Client().get(f"/share/{cast.member.links(item)['token']}").text
    assert "damaged" in page and "Download file" in page


def test_an_admin_previews_the_pages_only_while_the_request_waits(cast):
    cast.owner.sets("external_sharing", "approval")
    item = SimpleNamespace(id=shareable(cast.member, "Terms.pdf", pdf_of("Scope"), visibility="private").id)
    asked = cast.member.api.post("/api/share-requests", {"entityId": item.id}).json()
    path = f"/admin/share-requests/{asked['id']}"
    assert f'src="{path}/pages/1' in cast.admin.pages.get(path).text
    picture(cast.admin.pages.get(f"{path}/pages/1"))
    assert cast.editor.pages.get(f"{path}/pages/1").status_code == 403
    cast.admin.pages.post(f"{path}/reject")
    assert cast.admin.pages.get(f"{path}/pages/1").status_code == 404
