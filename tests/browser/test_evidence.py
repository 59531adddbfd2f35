import zipfile

import pytest
from playwright.sync_api import expect

from latchkey.evidence.packs import services
from latchkey.evidence.packs.checking.command import main
from tests.evidence.packs import run_pack_jobs
from tests.folders.support import Deal, Visitor

pytestmark = pytest.mark.slow


def test_an_owner_downloads_evidence_at_once_and_from_a_job(cast, visit, monkeypatch):
    deal = Deal(cast.member)
    cast.member.shares(deal.legal, cast.guest)
    bidder = Visitor(cast.member.links(deal.room, name="Bidders", agreement="Tell nobody."))
    bidder.accepts()
    assert bidder.sees(deal.teaser)
    maya = visit(f"/-/folder/{deal.room.id}", cast.member)
    page = maya.page
    maya.button("More actions").click()
    page.get_by_role("menuitem", name="Evidence").click()
    expect(page.get_by_role("main")).to_contain_text("the 4 items that you can read in it")
    maya.check("evidence")
    with page.expect_download() as small:
        maya.button("Download evidence").click()
    assert main([str(small.value.path())]) == 0

    monkeypatch.setattr(services, "FEW_BYTES", 5)
    page.get_by_label("Include the files themselves").check()
    maya.button("Download evidence").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    maya.check("evidence-working")
    run_pack_jobs()
    expect(page.get_by_role("heading", name="Your pack is ready")).to_be_visible()
    maya.check("evidence-ready")
    with page.expect_download() as large:
        page.get_by_role("link", name="Download (").click()
    assert main([str(large.value.path())]) == 0
    maya.button("Discard").click()
    expect(page.get_by_role("heading", name="Your pack is ready")).to_be_hidden()

    page.goto(f"/items/{deal.room.id}/history")
    expect(page.get_by_role("link", name="Evidence")).to_be_visible()
    maya.check("history-with-evidence")
    page.goto("about:blank")
    with zipfile.ZipFile(large.value.path()) as archive:
        page.set_content(archive.read("report.html").decode())
    maya.check("evidence-report")
