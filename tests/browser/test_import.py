import pytest
from playwright.sync_api import expect

from entities.custom_pages.services import create_page
from tests.import_export.support import PUBLIC_DATA, SAMPLES, needs_public_data, records, run_imports
from tests.support import factories

FIELDS = [{"key": "sector", "label": "Sector", "kind": "text"}, {"key": "added", "label": "Date added", "kind": "date"}]


@needs_public_data
def test_the_503_companies_are_imported_found_and_shared(cast, visit):
    factories.TypeFactory(tenant=cast.acme, slug="company", fields=FIELDS)
    create_page(actor=cast.admin.actor, title="How we work", body="## Lists\n\nImport them *privately* first.")
    maya = visit("/company", cast.member)
    page = maya.page
    maya.button("Import").click()
    page.get_by_role("menuitem", name="Import a file").click()
    page.get_by_label("File").set_input_files(PUBLIC_DATA / "sp500-constituents.csv")
    maya.check("import-upload")
    maya.button("Continue").click()
    page.get_by_label("Symbol").select_option(label="Extra text")
    page.get_by_label("Security").select_option(label="Title")
    page.get_by_label("GICS Sector").select_option(label="Sector")
    page.get_by_label("Who can see them").select_option("private")
    maya.check("import-mapping")
    maya.button("Import").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    run_imports()
    expect(page.get_by_role("heading", name="Imported 503 records")).to_be_visible()
    assert len(records(visibility="private")) == 503

    page.get_by_role("link", name="See the records").click()
    search = page.get_by_role("main").get_by_role("searchbox")
    search.fill("Lauder")
    search.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(1)
    maya.button("Import and export").click()
    maya.check("import-list")
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="Export as CSV").click()
    assert len(download.value.path().read_text().splitlines()) == 2
    page.get_by_role("link", name="Estée Lauder").click()
    expect(page.get_by_role("article")).to_contain_text("Consumer Staples")
    maya.button("Share").click()
    page.get_by_role("combobox", name="Add people").fill("mar")
    page.get_by_role("option", name="Marco Moretti").click()
    page.get_by_role("dialog").get_by_role("button", name="Add", exact=True).click()
    expect(page.locator("#visibility-badge")).to_have_text("Shared · 1")

    marco = visit("/company", cast.member2)
    expect(marco.page.locator("tbody tr")).to_have_count(1)
    expect(marco.page.locator("tbody")).to_contain_text("Estée Lauder")
    marco.page.get_by_text("Pages", exact=True).click()
    marco.page.get_by_role("link", name="How we work").click()
    expect(marco.page.get_by_role("heading", name="Lists")).to_be_visible()
    marco.check("custom-page")


@pytest.mark.slow
def test_a_report_becomes_a_type_and_its_records(cast, visit):
    admin = visit("/import", cast.admin)
    page = admin.page
    page.get_by_label("Record type").select_option(label="A new type, made from the file")
    page.get_by_label("File").set_input_files(SAMPLES / "salesforce-formatted.xlsx")
    admin.button("Continue").click()
    page.get_by_label("Name", exact=True).fill("Sale")
    admin.check("import-new-type")
    admin.button("Make the type and continue").click()
    expect(page.get_by_role("list", name="How the file is read")).to_contain_text("Left out as a total")
    page.get_by_text("Read from the sheet").click()
    admin.check("import-notices")
    admin.button("Import").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    run_imports()
    expect(page.get_by_role("heading", name="Imported 3 records")).to_be_visible()
    admin.check("import-done")
