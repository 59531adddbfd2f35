import csv
import html
import io
import json
import re

import openpyxl

from tests.import_export.support import imports, records
from tests.support import factories
from tests.support.cast import refused


def exported(person, **query):
    response = person.api.get("/api/entities/export", **query)
    assert response.streaming and response["Content-Disposition"].startswith("attachment")
    return response.getvalue()


def titles(person, **query):
    return [record["title"] for record in json.loads(exported(person, format="json", **query))]


def test_formulas_stay_text_and_the_file_imports_to_the_same_records(cast):
    typed = {"seats": -1.234, "value": 1000, "closes": "2030-04-03", "signed": False, "notes": '@a\r\n"b";c\n'}
    extra = {"=key": "+1", "title": "'=kept", "Score": "high", "Stage": "other", "fields.x": " -x", "name": "Zoë"}
    cast.member.creates("=1+1", description="- one\n  - two\n", score=0, fields={**typed, **extra})
    cast.member.creates("Plain", fields={"seats": 1.234, "stage": "\tLead"})
    data = exported(cast.member, format="csv")
    cells = [cell for row in csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")) for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))] == ["-1.2340"]
    assert imports(cast.stranger, data).status_code == 201
    assert records(tenant=cast.globex) == records(tenant=cast.acme)


def test_an_export_holds_what_the_caller_may_export_and_no_trace_of_the_rest(cast):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    factories.WorkspaceMembershipFactory(
        workspace=workspace, user=cast.guest.user, role_id="viewer", allow_download=False
    )
    readable = cast.member.creates("Read only", workspace_id=workspace.id, fields={"withheld": "x"})
    given = cast.member.creates("Given", visibility="private")
    share = cast.member.shares(given, cast.guest)
    cast.member.creates("Zebra", visibility="private", fields={"zebra": "x"})

    assert cast.guest.can_read(readable) and titles(cast.guest) == ["Given"]
    assert b"withheld" not in exported(cast.guest, format="csv")
    assert titles(cast.owner) == ["Read only"] and titles(cast.stranger) == []
    assert b"zebra" not in exported(cast.owner, format="csv").lower()
    cast.member.api.delete(f"/api/entities/{given.id}/shares/{share.id}")
    assert titles(cast.guest) == []


def test_the_lists_filters_carry_over(cast):
    factories.TypeFactory(tenant=cast.acme, slug="firm")
    cast.member.creates("Harbour deal"), cast.member.creates("Other"), cast.member.creates("Harbour firm", type="firm")
    address = re.search(r'href="(/api/entities/export[^"]*json[^"]*)"', cast.member.pages.get("/deal?q=harbour").text)[
        1
    ]
    found = json.loads(cast.member.pages.get(html.unescape(address)).getvalue())
    assert [record["title"] for record in found] == ["Harbour deal"]
    assert b'"score","type"' in exported(cast.member, format="csv")
    for name in ("format", "visibility"):
        refused(cast.member.api.get("/api/entities/export", **{name: "wrong"}), 400, name)


def test_a_workbook_has_typed_cells_and_no_formula_and_imports_to_the_same_records(cast):
    typed = {"seats": -1.234, "value": 1000.5, "closes": "2030-04-03", "signed": False, "notes": "<a>\r\n_x0041_\x07"}
    cast.member.creates("=1+1", score=0, fields={**typed, "=key": "'=kept", "zip": "01234"})
    cast.member.creates("Total", fields={"seats": 1})
    data = exported(cast.member, format="xlsx")
    header, _, row = openpyxl.load_workbook(io.BytesIO(data)).active.rows
    kinds = {name.value: cell.data_type for name, cell in zip(header, row, strict=True)}
    assert [kinds[name] for name in ("title", "seats", "value", "closes", "signed", "zip")] == list("snndbs")
    assert "f" not in {cell.data_type for cell in (*header, *row)}
    assert imports(cast.stranger, data).status_code == 201
    assert records(tenant=cast.globex) == records(tenant=cast.acme)


def test_an_export_of_several_types_imports_a_type_at_a_time(cast):
    factories.TypeFactory(tenant=cast.acme, slug="firm")
    cast.member.creates("A deal"), cast.member.creates("A firm", type="firm")
    for file_format in ("csv", "json"):
        answer = imports(cast.stranger, exported(cast.member, format=file_format)).json()
        assert answer["created"] == 1 and "another record type: 1 row" in answer["notices"][0]
