"""A workbook's cell means what the sheet shows, in whichever format it was saved."""

import io
import re
import shutil
import subprocess
import zipfile
from datetime import date

import openpyxl
import pytest

from core.sheets.number_formats import formatter
from tests.commands.install import lacking
from tests.import_export.support import SAMPLES, planned, saved, workbook
from tests.import_export.test_samples import IMPORTED, REFUSED, assert_right_result

ACCOUNTING = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'


@pytest.mark.parametrize(
    ("code", "held", "text", "number"),
    [
        ("0.00", 2.675, "2.68", 2.68),
        ("#,##0", 1234567.5, "1,234,568", 1234568),
        ("0.0%", 0.12345, "12.3%", 0.123),
        ('0"%"', 75, "75%", 75),
        ("#.##", 0.5, ".5", 0.5),
        ("00000\\-0000", 12340001, "01234-0001", 12340001),
        ("[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", 2125550123, "(212) 555-0123", 2125550123),
        (ACCOUNTING, -980, "$(980.00)", -980),
        (ACCOUNTING, 0, "$-", 0),
        ("#,##0.00\\ [$€-407];[Red]#,##0.00\\ [$€-407]", -5, "-5.00 €", -5),
        ("[$$-1009]#,##0", 5, "CA$5", 5),
        ('0.0,,"M"', 1250000, "1.3M", 1250000),
        ('0 "days"', 3, "3 days", 3),
    ],
)
def test_a_number_is_shown_as_its_format_says(code, held, text, number):
    shown = formatter(code)(held)
    assert (shown["text"], shown["number"]) == (text, number)


def test_dates_and_times_are_in_iso_form():
    assert formatter("[$-409]d\\-mmm\\-yy;@")(47586) == formatter("m/d/yy", True)(46124) == "2030-04-13"
    assert (formatter("h:mm AM/PM")(0.6), formatter("[h]:mm")(1.5)) == ("14:24:00", "36:00:00")


def test_an_amount_has_the_currency_and_the_size_that_its_format_shows():
    foreign = ['"Rp"#,##0', "[$RM-4409]0.00", '0.00" руб."', '"Rs."0', '"RD$"0', "[$$-2C0A]0.00"]
    own = {'"$"0.0"M"': 1_500_000, '0.0"k"': 1500, '"$"0.0000,"K"': 1.5, '0.00"/mo"': 1.5, "[$$-409]0.00": 1.5}
    book = openpyxl.Workbook()
    book.active.append(["Name", "Amount"])
    for row, code in enumerate([*foreign, *own], start=2):
        book.active.append([code, 1.5])
        book.active.cell(row, 2).number_format = code
    result = planned(saved(book))
    assert {code: fields["amount"] for code, fields in result.made.items() if fields} == own
    assert len(result.problems) == len(foreign) and all("not in USD" in each for each in result.problems.values())
    in_rupiah = {"name": "Deal", "fields": [{"key": "amount", "label": "Amount", "kind": "money", "currency": "IDR"}]}
    assert planned(saved(book), in_rupiah).made[foreign[0]] == {"amount": 2}


def test_a_formula_for_text_needs_a_saved_value_too():
    source, changed = zipfile.ZipFile(io.BytesIO(workbook(Deals=[["Name", "Notes"], ["Acme", "=A2"]]))), io.BytesIO()
    with zipfile.ZipFile(changed, "w") as archive:
        for name in source.namelist():
            content = re.sub(rb'<c r="B2".*?</c>', b'<c r="B2" t="str"><f>A2</f></c>', source.read(name))
            archive.writestr(name, content)
    assert "no saved value" in planned(changed.getvalue()).problems[2, "Notes"]


def saved_again(files, form, folder):
    if not shutil.which("soffice"):
        lacking("This takes LibreOffice.")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", form, "--outdir", folder / "out", *files]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [(folder / "out" / f"{file.stem}.{form.partition(':')[0]}").read_bytes() for file in files]


@pytest.mark.slow
@pytest.mark.parametrize("form", ["xlsx", "xls", "ods", "fods", "html", "csv:Text - txt - csv (StarCalc):59,34,76"])
def test_typed_fields_survive_each_way_of_saving(form, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Name", "Amount", "Seats", "Probability", "Close date", "Signed", "Zip", "Notes"])
    book.active.append(["Café", -12500.5, 1200, 0.75, date(2030, 4, 13), True, 1234, "One\ntwo"])
    for cell, code in {"B2": ACCOUNTING, "C2": "#,##0", "D2": "0%", "E2": "d mmm yyyy", "G2": "00000"}.items():
        book.active[cell].number_format = code
    book.save(tmp_path / "typed.xlsx")
    # Saving works a formula out, and only a workbook has several sheets and hidden cells.
    names = [name for name in [*IMPORTED, *REFUSED] if name.endswith(".xlsx") and "uncached" not in name]
    names = names if form in ("xlsx", "xls", "ods", "fods") else []
    typed, *others = saved_again([tmp_path / "typed.xlsx", *(SAMPLES / name for name in names)], form, tmp_path)
    numbers = {"amount": -12500.5, "seats": 1200, "probability": 0.75}
    expected = {**numbers, "close_date": "2030-04-13", "signed": True, "zip": "01234", "notes": "One\ntwo"}
    assert planned(typed).made == {"Café": expected}
    for name, data in zip(names, others, strict=True):
        assert_right_result(name, data)
