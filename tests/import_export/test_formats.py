"""A workbook's cell means what the sheet shows, in whichever format it was saved."""

import shutil
import subprocess
from datetime import date

import openpyxl
import pytest

from core.sheets.number_formats import formatter
from tests.commands.install import lacking
from tests.import_export.support import SAMPLES, planned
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
