from tests.import_export.support import as_file, imports, records, run_imports
from tests.support.cast import refused
from tests.support.database import snapshot

VENDORS = """\
Record ID,Vendor name,Spend,Staff,Zip,Since,Active,Site,Status,Invoice,About
1,Acme,"€1.200,50",12,01234,13/04/2030,yes,acme.example,New,INV-001,"Two
lines"
2,Beta,€7,3,90210,01/02/2030,no,https://beta.example,Old,INV-002,
"""


def test_a_type_is_made_from_a_files_values(cast):
    before = snapshot()
    refused(imports(cast.member, VENDORS, type="Vendor", createType="true"), 403)
    refused(imports(cast.admin, VENDORS, type="Deal", createType="true"), 400, "type")
    refused(imports(cast.admin, f"{VENDORS}3,,€1", type="Vendor", createType="true"), 400)
    assert snapshot() == before

    answer = imports(cast.admin, VENDORS, type="Vendor", createType="true").json()
    assert answer["created"] == 2 and "Spend (EUR)" in answer["notices"][0]
    fields = cast.admin.api.get("/api/entity-types/vendor").json()["fields"]
    assert {each["key"]: each["kind"] for each in fields} == {
        **{"record_id": "text", "spend": "money", "staff": "number", "zip": "text", "since": "date"},
        **{"active": "boolean", "site": "url", "status": "choice", "invoice": "text", "about": "long_text"},
    }
    assert not any(each["public"] for each in fields)
    assert records(title="Beta")[0]["fields"]["since"] == "2030-02-01"


def test_a_name_that_makes_no_address_is_given_one(cast):
    for name, slug in (("Сделки", "type"), ("案件", "type-2"), ("2030 plan", "type-2030-plan")):
        assert imports(cast.admin, "Name\nAcme", type=name, createType="true").status_code == 201
        assert cast.admin.api.get(f"/api/entity-types/{slug}").json()["name"] == name


def test_the_page_proposes_fields_that_can_be_changed(cast):
    refused_page = cast.member.pages.post("/import", {"type": "-new", "file": as_file(VENDORS)})
    assert refused_page.status_code == 400
    pages = cast.admin.pages
    url = pages.post("/import", {"type": "-new", "file": as_file("Firm,Spend (€)\nAcme,5")}).url
    rows = pages.get(url).context["form"].rows
    sent = {each.html_name: each.value() or "" for form in (rows.management_form, *rows) for each in form}
    assert "Another record type" in pages.post(url, {**sent, "name": "Deal"}).text
    pages.post(url, {**sent, "name": "Vendor", "fields-0-label": "Cost"})
    pages.post(url, {each.name: each.value() or "" for each in pages.get(url).context["form"]})
    run_imports()
    assert records(type__slug="vendor", title="Acme")[0]["fields"] == {"spend": 5}
