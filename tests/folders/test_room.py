from datetime import timedelta

import time_machine
from django.test import Client
from django.utils import timezone

from tests.documents.support import is_marked, new_version, pdf_of, picture, pictures_in, run_jobs
from tests.folders.support import Visitor, changed, document, folder, titles, zipped
from tests.support.cast import refused


def test_the_index_is_numbered_and_what_is_hidden_leaves_no_gap(cast, deal):
    for title in ("10 Tax", "2 Finance", "1 Bidder B"):
        made = folder(cast.member, title, deal.room)
    changed(cast.member, made, inherits=False)
    visitor = Visitor(cast.member.links(deal.room))
    rows = visitor.get("/items").json()["results"]
    assert [f"{row['number']} {row['title']}" for row in rows] == [
        "1 2 Finance",
        "2 10 Tax",
        "3 Legal",
        "4 Pipeline",
        "5 Teaser",
    ]
    assert visitor.get(f"/items?parentId={deal.legal.id}").json()["results"][0]["number"] == "3.1"
    page = Client().get(f"/share/{visitor.token}").text
    assert all(words in page for words in ("<strong>Falcon</strong>", "Maya Mehta", "3.1", "Contract"))
    assert "Bidder B" not in page
    assert visitor.get(f"/items/{made.id}").content == visitor.get(f"/items/{cast.acme.id}").content


def test_a_link_reaches_down_and_never_up_or_aside(cast, deal):
    visitor = Visitor(cast.member.links(deal.legal))
    assert [visitor.sees(each) for each in (deal.contract, deal.room, deal.teaser)] == [True, False, False]
    assert titles(visitor.get("/items?q=wombat")) == []
    for tail in ("", f"/items/{deal.contract.id}"):
        seen = Client().get(f"/share/{visitor.token}{tail}").text + visitor.get(tail).text
        assert "Falcon" not in seen and deal.room.id not in seen


def test_records_show_and_are_found_by_their_public_fields_alone(cast, deal):
    visitor = Visitor(cast.member.links(deal.room))
    assert [titles(visitor.get(f"/items?q={word}")) for word in ("quokka", "open", "numbat")] == [
        ["Contract"],
        ["Pipeline"],
        [],
    ]
    seen = [visitor.get(tail).text for tail in ("/items", f"/items/{deal.record.id}", "/items?q=pipeline")]
    seen += [Client().get(f"/share/{visitor.token}/items/{deal.record.id}").text]
    seen += [zipped(visitor.get("/zip"))["Falcon/Pipeline.md"].decode()]
    assert all("Open" in each and "Numbat" not in each for each in seen)


def test_with_downloads_off_no_route_gives_a_file_from_any_depth(cast, deal):
    visitor = Visitor(cast.member.links(deal.room, allowDownload=False))
    inner = f"/items/{deal.contract.id}"
    assert "quokka" in visitor.get(f"{inner}/text").text
    for tail in ("/zip", f"/items/{deal.legal.id}/zip", f"{inner}/zip", f"{inner}/file"):
        refused(visitor.get(tail), 403)
        assert Client().get(f"/share/{visitor.token}{tail}").status_code == 403
    refused(visitor.get(f"{inner}/export"), 403)


def test_a_watermark_marks_pages_files_and_zips_at_any_depth(cast, deal):
    deep = document(cast.member, deal.legal, "Accounts.pdf", pdf_of("Revenue"))
    visitor = Visitor(cast.member.links(deal.room, watermark=True))
    assert is_marked(picture(visitor.get(f"/items/{deep.id}/pages/1")))
    files = zipped(visitor.get("/zip"))
    for pdf in (b"".join(visitor.get(f"/items/{deep.id}/file")), files["Falcon/Legal/Accounts.pdf"]):
        assert is_marked(pictures_in(pdf)[0])
    assert "Falcon/Teaser.txt" not in files and b"Teaser" in files["Left out.txt"]


def test_download_all_is_not_offered_where_a_watermark_would_leave_everything_out(cast, deal):
    plain, marked = (f"/share/{cast.member.links(deal.legal, watermark=each)['token']}" for each in (False, True))
    inner = folder(cast.member, "Notes", deal.legal)
    document(cast.member, inner, "Minutes.txt", b"Some words")
    assert ["Download all" in Client().get(path).text for path in (plain, marked)] == [True, False]

    document(cast.member, inner, "Accounts.pdf", pdf_of("Revenue"))
    assert "Download all" in Client().get(marked).text


def test_a_passcode_and_a_revocation_hold_at_any_depth(cast, deal):
    link = cast.member.links(deal.room, password="open sesame 42")
    visitor = Visitor(link)
    refused(visitor.get(f"/items/{deal.contract.id}/text"), 401)
    visitor.proof = visitor.send("POST", "/auth", {"password": "open sesame 42"}).json()["proof"]
    assert visitor.sees(deal.contract)
    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    assert not visitor.sees(deal.contract)


def test_a_visitor_is_told_what_came_since_they_were_last_there(cast, deal):
    path = f"/share/{cast.member.links(deal.room)['token']}"
    regular, newcomer = Client(), Client()

    def news(client):
        return client.get(path).text.partition('id="new-title"')[2].partition("</section>")[0]

    assert news(regular) == ""
    with time_machine.travel(timezone.now() + timedelta(minutes=2)):
        annex = document(cast.member, deal.legal, "Annex.txt")
        new_version(cast.member, deal.teaser, "Teaser.txt", b"Two wombats")
        run_jobs()
    with time_machine.travel(timezone.now() + timedelta(hours=2)):
        assert [title in news(regular) for title in ("Annex", "Teaser", "Contract")] == [True, True, False]
        assert news(newcomer) == ""
        regular.get(f"{path}/items/{annex.id}")
        assert [title in news(regular) for title in ("Annex", "Teaser")] == [False, True]


def test_the_owner_sees_who_read_and_downloaded_what(cast, deal):
    link = cast.member.links(deal.room, name="Bidders", agreement="Keep it quiet.")
    bea, cal = Visitor(link), Visitor(link)
    bea.accepts("Bea Bidder")
    cal.accepts("Cal Counsel")
    bea.get(f"/items/{deal.contract.id}")
    b"".join(cal.get(f"/items/{deal.teaser.id}/file"))
    rows = cast.member.api.get(f"/api/entities/{deal.room.id}/visitors").json()["results"]
    uses = {row["name"]: {use["title"]: use["downloads"] for use in row["items"]} for row in rows}
    assert uses == {"Bea Bidder": {"Contract": 0}, "Cal Counsel": {"Teaser": 1}}
    assert "Cal Counsel" in cast.member.pages.get(f"/items/{deal.room.id}/visitors").text
    visits = cast.member.pages.get(f"/items/{deal.room.id}/share/links/{link['id']}/visits").text
    assert "Visitors typed these names themselves" in visits
    cast.member.shares(deal.room, cast.member2, "editor")
    refused(cast.member2.api.get(f"/api/entities/{deal.room.id}/visitors"), 403)
