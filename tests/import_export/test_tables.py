import io
import json
import zipfile
from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import Invalid
from core.spreadsheets import as_cell, from_cell
from core.tables import read_table, values, workbooks
from tests.import_export.support import PUBLIC_DATA, needs_public_data, saved, workbook

CLEAN = 'name,city,note\nCafé Müller,São Paulo,"a, b; c"\nO’Neill,Malmö,\n'
ROWS = [
    {"name": "Café Müller", "city": "São Paulo", "note": "a, b; c"},
    {"name": "O’Neill", "city": "Malmö", "note": ""},
]


def read(data, **options):
    table = read_table(data.encode() if isinstance(data, str) else data, "file", **options)
    return [dict(zip(table.columns, row.cells, strict=True)) for row in table]


def refusal(data, **options):
    with pytest.raises(Invalid) as caught:
        read(data, **options)
    return caught.value.message


def test_files_as_people_save_them_read_like_a_clean_one():
    semicolons = 'name;city;note\nCafé Müller;São Paulo;"a, b; c"\nO’Neill;Malmö;\n'
    for data in (
        *(
            CLEAN.encode(each)
            for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,\n", ",,\n")),
        *(f"{title}\n{CLEAN}" for title in ("Clients", "Clients,,\n,,", "Clients, March 2030", "sep=,")),
        semicolons,
        f"```csv\n{CLEAN}```\n",
        f"sep=;\r\nClients;;\n{semicolons}",
        "name\tcity\tnote\nCafé Müller\tSão Paulo\ta, b; c\nO’Neill\tMalmö\n",
        ' name , city , note\n Café Müller\u00a0, São Paulo, "a, b; c"\nO’Neill,Malmö',
        workbook(Empty=[], Clients=[["Clients"], [], list(ROWS[0]), *(list(row.values()) for row in ROWS)]),
    ):
        assert read(data) == ROWS, data


def test_rows_know_the_line_they_start_on():
    assert [row.number for row in read_table(io.BytesIO(b'Report\n\na,b\n"1\n1",2\n\n3,4'), "a.csv")] == [4, 7]
    assert [row.number for row in read_table(workbook(A=[[], [], [None, "a", "b"], [], [None, 1, 2]]), "a")] == [5]


def test_one_column_is_not_mistaken_for_a_title():
    assert read("company\nA\nB;C\nD") == [{"company": "A"}, {"company": "B;C"}, {"company": "D"}]
    assert [row.surplus for row in read_table(b"name\nAcme, Inc\nBeta, Ltd", "a.csv")] == [["Inc"], ["Ltd"]]


def test_another_code_page_is_read_rightly_or_asked_about():
    for page, names in (
        ("cp1250", ["Dvořák", "Plzeň", "Čech", "Škoda"]),
        ("cp1250", ["Łódź", "Gdańsk", "Wałęsa"]),
        ("cp1251", ["Москва", "Иванов и партнёры"]),
        ("cp1253", ["Αθήνα"]),
        ("cp1254", ["İstanbul", "Şişli"]),
        ("cp932", ["東京商事", "さくら銀行"]),
        ("mac-roman", ["Café Müller"]),
        ("cp850", ["Café Müller"]),
    ):
        data, rows = "\n".join(["name", *names]).encode(page), [{"name": name} for name in names]
        assert read(data, encoding=page) == rows
        try:
            assert read(data) == rows, page
        except Invalid as problem:
            assert "line 2" in problem.message and "encoding" in problem.fields


def test_an_unusable_file_gets_the_cause():
    assert "empty" in refusal(b"") and "empty" in refusal("\n,,\n")
    assert "Line 2 opens a quotation mark" in refusal('a,b\n1,"2\n3,4\n')
    assert "XML" in refusal('<?xml version="1.0"?><Workbook/>')
    assert "cut short" in refusal('[{"a": 1},') and "Line 2 is not valid JSON" in refusal('[{"a": 1},\n{a}]')
    assert "NUL" in refusal("a,b\n1,2 and some more text\x00")
    assert "neither CSV nor XLSX" in refusal(b"%PDF-1.7")
    assert "damaged" in refusal(workbook(A=[["a"]])[:-40])
    assert "Must be one of: A" in refusal(workbook(A=[["a"]]), sheet="B")
    assert "Must be an encoding" in refusal("a", encoding="zlib")


def test_a_small_workbook_cannot_unpack_to_a_huge_one(monkeypatch):
    for corner in ("XFD1048576", "BZ1000000"):
        book = openpyxl.Workbook()
        book.active["A1"], book.active[corner] = "near", "far"
        assert "too large" in refusal(saved(book))
    monkeypatch.setattr(workbooks, "MOST_UNPACKED", 2**20)
    file = io.BytesIO(workbook(A=[["a"], [1]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 2**20)
    assert "too large" in refusal(file.getvalue())


def test_numbers_and_dates_as_people_write_them():
    for text in ("1234.5", "1234,5", "1,234.50", "1.234,50 €", "€ 1 234,5", "EUR 1'234.5", "+1.2345E3", "123.450E+01"):
        assert values.read_number(text, currency="EUR") == 1234.5, text
    for text, number in (
        ("(5)", -5),
        ("−5", -5),
        ("-$5", -5),
        ("$1,234", 1234),
        ("0.125", 0.125),
        ("12,5 %", 0.125),
        ("(5%)", -0.05),
        ("$ -", 0),
        ("1,23,456", 123456),
    ):
        assert values.read_number(text) == number, text
    for text in ("1.2.3", "12%%", "1 2", "NaN", "-", "5²", "1e999"):
        with pytest.raises(ValueError, match="not a number"):
            values.read_number(text)
    for text in ("2030/4/13", "13/04/2030", "4/13/30", "13.4.2030", "13-Apr-30", "Saturday, April 13th, 2030"):
        assert values.read_date(text) == values.read_date("2030-04-13T09:30:00Z") == date(2030, 4, 13), text
    for text in ("30/02/2030", "47586", "April 2030"):
        with pytest.raises(ValueError, match="not a date"):
            values.read_date(text)


@settings(database=None, deadline=None)
@given(st.text("'=-@ \ta1"))
def test_the_guard_against_formulas_comes_off_again(text):
    assert not as_cell(text).lstrip().startswith(("=", "-", "@"))
    assert from_cell(as_cell(text)) == text


@needs_public_data
def test_the_csv_spectrum():
    files = sorted(PUBLIC_DATA.glob("csv-spectrum/*.csv"))
    assert files
    for file in files:
        assert read(file.read_bytes()) == json.loads(file.with_suffix(".json").read_text()), file.name
