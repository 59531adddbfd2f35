from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.documents.support import pdf_of, run_jobs, shareable

pytestmark = pytest.mark.slow

REPORT = "## Findings\n\nThe café by the harbour runs at **91%** of capacity.\n\n- Price a mezzanine\n- Ask Zoë\n"


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_upload_read_search_and_share(cast, visit):
    cast.member.creates("Café refit", description="New counters for the harbour branch.")
    maya = visit("/documents", cast.member)
    page = maya.page
    page.wait_for_load_state()
    page.get_by_label("Choose files").set_input_files(file("Site visit.md", REPORT.encode()))
    page.get_by_role("table").get_by_role("link", name="Site visit").click()
    expect(page.get_by_role("progressbar", name="Preparing the document")).to_be_visible()
    page.wait_for_event("response", lambda response: response.url.endswith("/progress"))
    run_jobs()
    expect(page.get_by_role("heading", name="Findings")).to_be_visible()
    maya.check("document")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download file").click()
    assert Path(download.value.path()).read_text() == REPORT

    page.get_by_role("main").get_by_role("link", name="Documents", exact=True).click()
    expect(page.get_by_role("link", name="Site visit")).to_be_visible()
    maya.button("Search everything").click()
    box = page.get_by_role("combobox", name="Search everything")
    box.press_sequentially("cafe")
    options = page.get_by_role("listbox").get_by_role("option")
    expect(options).to_contain_text(["Café refit", "Site visit", "All results for “cafe”"])
    maya.check("documents")
    box.fill("mezz")
    expect(options).to_contain_text(["Site visit", "All results for “mezz”"])
    expect(page.get_by_role("listbox").get_by_role("option", selected=True)).to_contain_text("Site visit")
    maya.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Site visit")
    maya.button("Search everything").click()
    box.fill("harb")
    expect(page.get_by_role("dialog").get_by_role("status")).to_have_text("2 results")
    options.filter(has_text="All results").click()
    expect(page.locator(".hits mark")).to_have_text(["harb", "harb"])
    maya.check("search")

    document = SimpleNamespace(id=cast.member.api.get("/api/documents").json()["results"][0]["id"])
    client = visit(f"/share/{cast.member.links(document)['token']}")
    expect(client.page.get_by_role("heading", name="Findings")).to_be_visible()
    client.check("shared-document")


DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, size] of files) dataTransfer.items.add(new File(["x".repeat(size)], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def test_many_files_are_dropped_and_a_failure_spoils_only_its_own(cast, visit, settings):
    settings.DOCUMENT_MAX_SIZE = 2**20
    maya = visit("/documents", cast.member)
    page, held = maya.page, []
    maya.expects_error("ERR_FAILED")
    page.get_by_role("combobox", name="Who can see it").select_option("private")
    page.route("**/api/documents", lambda route: held.append(route))
    page.evaluate(DROP, [["Minutes.txt", 10], ["Site video.mov", 2**21], ["Budget.csv", 20], ["Data room.zip", 30]])
    expect(page.get_by_role("progressbar")).to_have_count(3)
    maya.check("uploading")

    for route in held:
        route.abort() if b"Budget" in route.request.post_data_buffer else route.continue_()
    page.unroute("**/api/documents")
    rows = page.get_by_role("list", name="Uploads").get_by_role("listitem")
    expect(rows).to_contain_text(["Uploaded", "limit of 1 MB", "cannot be reached", "Uploaded"])
    maya.button("Try again").click()
    expect(page.get_by_role("table").get_by_role("link")).to_have_count(3)
    assert {row["visibility"] for row in cast.member.api.get("/api/documents").json()["results"]} == {"private"}


def test_a_new_version_is_uploaded_and_the_first_viewed_and_restored(cast, visit):
    item = shareable(cast.member, "Offer.pdf", pdf_of("The first offer"))
    maya = visit(item.url, cast.member)
    page = maya.page
    page.wait_for_load_state()
    page.get_by_label("Upload a new version").set_input_files(file("Offer, revised.pdf", pdf_of("The second offer")))
    expect(page.get_by_role("progressbar", name="Preparing the document")).to_be_visible()
    run_jobs()
    expect(page.get_by_text("The second offer")).to_be_attached()
    page.get_by_role("link", name="View version 1").click()
    expect(page.get_by_text("The first offer")).to_be_attached()
    maya.check("earlier-version")
    maya.button("Restore this version").click()
    maya.button("Restore").click()
    expect(page.get_by_text("Version 1 is back, as version 3.")).to_be_visible()
    page.get_by_role("heading", name="Versions").scroll_into_view_if_needed()
    maya.check("versions")
