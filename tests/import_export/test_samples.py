"""Files shaped like the exports of spreadsheets and CRMs."""

import re

import pytest

from core.errors import Invalid
from tests.import_export.support import DEAL, SAMPLES, imports, planned, records
from tests.support import factories

HARBOR, MAPLE = "Harbor renewal", "Maple expansion"
WON, LEAD = {"stage": "Won", "amount": 12500}, {"stage": "Lead", "amount": 980}
APRIL, MARCH = {"close_date": "2030-04-13"}, {"close_date": "2030-03-04"}
TWO_DEALS = {HARBOR: WON, MAPLE: LEAD}
# For each: the records with the fields that matter, and words of its notices.
IMPORTED = {
    "zeros.xlsx": ({"Harbor": {"zip": "01234", "Account no": "000042"}, "Maple": {"zip": "00501"}}, ""),
    "percent.xlsx": ({"Harbor": {"probability": 0.75, "Margin": "75%", "notes": "75%"}, "Maple": {}}, ""),
    "link-text.xlsx": ({"Harbor": {"Deck": "Open deck (https://files.example/deck)"}, "Maple": {}}, ""),
    "hidden.xlsx": ({HARBOR: {**WON, "Floor price": None}, MAPLE: LEAD}, "line 4 .*Hidden columns.*Floor price"),
    "merged-header.xlsx": ({HARBOR: {**WON, "seats": 3}, MAPLE: LEAD}, "header is on line 2"),
    "merged-header2.xlsx": ({HARBOR: {"Revenue 2029": "12500", "Revenue 2030": "3"}, MAPLE: {}}, "two rows"),
    "cover-sheet.xlsx": (TWO_DEALS, "“Deals” is read, and not “Read me”"),
    "sheets.xlsx": (TWO_DEALS, "not “Q2”"),
    "totals.xlsx": (TWO_DEALS, r"a total: line 4 .*\(everyRow\)"),
    "hubspot.csv": ({HARBOR: {"amount": 12500, **APRIL}, MAPLE: MARCH}, "from “Deal Name”.*“Deal Stage” is kept as"),
    "pipedrive.csv": ({HARBOR: {"stage": "Won", "amount": None, **APRIL}, MAPLE: MARCH}, "“Deal - Title”.*is in EUR"),
    "salesforce-footer.csv": ({HARBOR: WON | APRIL, MAPLE: LEAD | MARCH}, "note under the table: lines 6"),
    "salesforce-html.xls": ({HARBOR: {"amount": 12500}, MAPLE: {"amount": 980}}, ""),
    "salesforce-formatted.xlsx": ({HARBOR: WON, MAPLE: LEAD | MARCH, "Quartz pilot": {"stage": "Lead"}}, "grouped"),
    "airtable.csv": ({HARBOR: {**WON, **APRIL, "signed": True}, MAPLE: MARCH}, "month first"),
    "airtable-percent.csv": ({HARBOR: {"probability": 0.75}, MAPLE: {"probability": 0.1}}, ""),
    "notion-tz.csv": ({HARBOR: APRIL, "Maple": APRIL, "Quartz": APRIL}, "first day"),
    "formula-cents.xlsx": ({"Harbor": {"amount": 3333.33}, "Maple": {"amount": 5}}, "rounded"),
    "bare-domain.csv": ({"Harbor": {"website": "https://harbor.example"}, "Maple": {}}, ""),
    "gsheets.csv": ({HARBOR: {"seats": 1200, "zip": "01234"}, MAPLE: {"amount": -980}}, "decimal point"),
    "dup-head.csv": ({"Harbor": {"notes": "first", "Notes 2": "second"}, "Maple": {}}, "read as “Notes 2”"),
}
REFUSED = {
    "currency.xlsx": {(2, "Amount"): "not in USD", (3, "Amount"): "not in USD"},
    "errors.xlsx": {(2, "Amount"): "B2 shows the error “#DIV/0!”", (2, "Notes"): "C2 shows the error “#N/A”"},
    "formula-uncached.xlsx": {(2, "Amount"): "C2 holds a formula that has no saved value"},
}


def sample(name):
    return (SAMPLES / name).read_bytes()


def assert_right_result(name, data):
    result = planned(data)
    problems = REFUSED.get(name, {})
    assert result.problems.keys() == problems.keys(), name
    assert all(words in result.problems[at] for at, words in problems.items()), name
    if name in IMPORTED:
        expected, notice = IMPORTED[name]
        assert result.made.keys() == expected.keys(), name
        assert {
            title: {key: result.made[title].get(key) for key in each} for title, each in expected.items()
        } == expected
        assert re.search(notice, result.notices), name


@pytest.mark.parametrize("name", [*IMPORTED, *REFUSED])
def test_a_sample_gives_its_right_result(name):
    assert_right_result(name, sample(name))


def test_a_file_without_a_header_is_asked_about():
    with pytest.raises(Invalid, match=r"“12500”.*\(headerRow\) to 0"):
        planned(sample("no-header.csv"))
    result = planned(sample("no-header.csv"), header_row=0, mapping={"Column 2": "fields.amount"})
    assert result.made[HARBOR] == {"amount": 12500, "Column 3": "2030-04-13"} and len(result.made) == 3


def test_what_was_left_out_can_be_asked_for():
    assert planned(sample("hidden.xlsx"), include_hidden=True).made["Dropped deal"]["Floor price"] == "1"
    assert "Total" in planned(sample("totals.xlsx"), every_row=True).made
    assert len(planned(sample("salesforce-formatted.xlsx"), title_column="Opportunity Name").made) == 3


def test_the_json_export_imports_and_the_csv_export_then_updates_it_in_place(cast):
    factories.TypeFactory(tenant=cast.acme, slug="sale", fields=[{"choices": [], **each} for each in DEAL["fields"]])
    answer = imports(cast.member, sample("export.json"), type="sale").json()
    assert (answer["created"], answer["updated"]) == (7, 0) and "Made private" in answer["notices"][-1]
    before = records(), records(visibility="private")
    assert len(before[1]) == 3

    answer = imports(cast.member, sample("export.csv"), type="sale", matchOn="title").json()
    assert (answer["created"], answer["updated"]) == (0, 7) and "7 matching records had" in answer["notices"][-1]
    assert (records(), records(visibility="private")) == before
