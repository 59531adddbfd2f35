from types import SimpleNamespace

from django.test import Client

from tests.documents.support import run_jobs, stored_paths
from tests.folders.support import Visitor, changed, folder, reads, titles, zipped
from tests.support.cast import refused
from tests.support.concurrency import at_once
from tests.support.mail import queued_mail


def test_an_upload_reaches_colleagues_and_no_outsider_until_its_owner_says_so(cast, deal):
    cast.member.shares(deal.room, cast.member2)
    cast.member.shares(deal.room, cast.guest)
    link = cast.member.links(deal.room, allowUpload=True)
    sender, rival = Visitor(link), Visitor(link)
    assert sender.uploads().status_code == 201
    run_jobs()
    bid = SimpleNamespace(**cast.member.api.get("/api/documents", q="echidna").json()["results"][0])
    assert (reads(cast.member2, bid), reads(cast.guest, bid), rival.sees(bid)) == (True, False, False)
    assert "Bid" not in titles(rival.get("/items")) + titles(rival.get("/items?q=echidna"))
    assert "Falcon/Bid.txt" not in zipped(rival.get("/zip"))
    assert "Bea Bidder (unverified) sent “Bid”" in queued_mail(cast.member.email)[-1].text
    changed(cast.member, bid, heldBack=False)
    assert (reads(cast.guest, bid), rival.sees(bid)) == (True, True)


def test_the_limits_hold_and_what_is_refused_is_not_stored(cast):
    inbox = folder(cast.member)
    refused(Visitor(cast.member.links(inbox)).uploads(), 403)
    link = cast.member.links(inbox, allowUpload=True, mostUploads=2, mostUploadMb=1)
    assert "1 MB" in str(refused(Visitor(link).uploads(content=b"x" * (2**20 + 1)), 413))
    refused(Visitor(link).uploads(sender=" "), 400, "name")
    assert stored_paths() == []
    statuses = at_once(*[lambda: Visitor(link).uploads().status_code] * 3)
    assert (sorted(statuses), len(stored_paths())) == ([201, 201, 409], 2)


def test_a_link_for_uploading_only_shows_nothing_inside(cast, deal):
    visitor = Visitor(cast.member.links(deal.room, uploadOnly=True))
    assert visitor.uploads().status_code == 201
    assert titles(visitor.get("/items")) == titles(visitor.get("/items?q=quokka")) == []
    assert not visitor.sees(deal.teaser)
    assert list(zipped(visitor.get("/zip"))) == ["Falcon/"]
    page = Client().get(f"/share/{visitor.token}?q=quokka").text
    assert "Send files" in page and "Teaser" not in page and "Contract" not in page


def test_only_a_folders_link_takes_files(cast, deal):
    refused(cast.member.api.post(f"/api/entities/{deal.record.id}/links", {"allowUpload": True}), 400, "allowUpload")
