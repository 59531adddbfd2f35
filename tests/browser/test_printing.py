import os
from calendar import month_name
from io import BytesIO
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

pytestmark = pytest.mark.slow

MONTHS = month_name[1:]
AMOUNTS = [f"1,2{month:02},500" for month in range(1, 13)]
ROWS = [MONTHS, ["--:"] * 12, AMOUNTS, ["Signed<br>late", *["Forecast"] * 11]]
TABLE = "\n".join(f"| {' | '.join(row)} |" for row in ROWS)
TEXT = f"From https://data.example/q3, with ![the chart](https://data.example/chart.png).\n\n{TABLE}"


def printed(visitor, name):
    pdf = visitor.page.pdf(format="A4", margin=dict.fromkeys(("top", "right", "bottom", "left"), "1cm"))
    if folder := os.environ.get("SCREENSHOTS"):
        Path(folder, f"{name}.pdf").write_bytes(pdf)
    return "".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)


def test_every_column_of_a_wide_table_prints(cast, visit):
    item = cast.member.creates("Revenue by month", description=TEXT)
    pages = {
        "table-member": visit(f"/deal/{item.id}", cast.member),
        "table-shared": visit(f"/share/{cast.member.publishes(item)}"),
    }
    for name, visitor in pages.items():
        text = printed(visitor, name)
        assert [each for each in (*MONTHS, *AMOUNTS) if each not in text] == [], name
        assert text.count("data.example/q3") == 1
        expect(visitor.page.get_by_role("cell", name=AMOUNTS[0])).to_have_css("text-align", "right")
        visitor.check(name)


def test_a_list_prints_the_columns_that_a_narrow_screen_leaves_out(cast, visit):
    cast.member2.creates("Harbourline")
    assert "Marco Moretti" in " ".join(printed(visit("/deal", cast.member), "list").split())
