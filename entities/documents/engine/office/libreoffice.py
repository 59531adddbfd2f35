"""Runs LibreOffice once, with a profile of its own in which macros and outside links are off."""

import os
import shutil
import subprocess
from pathlib import Path

from entities.documents.engine import ProgramMissing, Unreadable, kinds_of_file
from entities.documents.engine.child import DAMAGED
from entities.documents.engine.kinds_of_file import Format
from entities.documents.engine.office import confinement

ON_A_MAC = "/Applications/LibreOffice.app/Contents/MacOS"
MISSING = (
    "Showing this file's pages needs LibreOffice on the server. "
    "Install libreoffice-writer-nogui, libreoffice-calc-nogui and libreoffice-impress-nogui, then read it again."
)
STOPPED = "LibreOffice stopped on this file, most likely for lack of memory. Split it, or save it as a PDF."
# Left to guess, LibreOffice reads a damaged file as plain text, and would print its insides.
FILTERS = {
    kinds_of_file.DOCX: "MS Word 2007 XML",
    kinds_of_file.PPTX: "Impress MS PowerPoint 2007 XML",
    kinds_of_file.XLSX: "Calc MS Excel 2007 XML",
    kinds_of_file.XLSB: "Calc MS Excel 2007 Binary",
    kinds_of_file.ODT: "writer8",
    kinds_of_file.ODP: "impress8",
    kinds_of_file.ODS: "calc8",
    kinds_of_file.DOC: "MS Word 97",
    kinds_of_file.PPT: "MS PowerPoint 97",
    kinds_of_file.XLS: "MS Excel 97",
    kinds_of_file.RTF: "Rich Text Format",
}
ENDINGS = {kinds_of_file.PDF: "pdf", kinds_of_file.ODT: "odt", kinds_of_file.ODP: "odp", kinds_of_file.ODS: "ods"}
# All that it may read, apart from its own installation: programs, libraries, fonts and their settings.
SYSTEM = (
    *("/bin", "/lib", "/lib64", "/usr/bin", "/usr/lib", "/usr/lib64", "/usr/share", "/nix/store"),
    *("/usr/local/lib", "/usr/local/share/fonts", "/var/cache/fontconfig", "/var/lib/libreoffice"),
    *("/etc/fonts", "/etc/libreoffice", "/etc/ld.so.cache", "/etc/localtime", "/etc/papersize", "/dev/urandom"),
)
SETTINGS = {
    "Office.Common/Security/Scripting": {
        "DisableMacrosExecution": "true",
        "MacroSecurityLevel": "3",
        "DisableActiveContent": "true",
        "BlockUntrustedRefererLinks": "true",
    },
    # The two programs number "never" differently.
    "Office.Writer/Content/Update": {"Link": "2", "Field": "false", "Chart": "false"},
    "Office.Calc/Content/Update": {"Link": "1"},
    # An embedded object then keeps its saved picture.
    "Office.Common/Filter/Microsoft/Import": {
        "ExcelToCalc": "false",
        "PowerPointToImpress": "false",
        "WinWordToWriter": "false",
    },
    "Office.Common/Filter/PDF/Export": {
        "ExportNotes": "false",
        "ExportNotesInMargin": "false",
        "ExportNotesPages": "false",
        "ExportHiddenSlides": "false",
        "ExportBookmarks": "false",
        "ExportFormFields": "false",
        "UseTaggedPDF": "false",
    },
}


def program() -> str:
    if found := shutil.which("soffice") or shutil.which("soffice", path=ON_A_MAC):
        return found
    raise ProgramMissing(MISSING)


def convert(source: Path, format: Format, wanted: Format, scratch: Path) -> Path:
    """`source` lies in `scratch`, which is all that LibreOffice may write to."""
    soffice, profile, ending = program(), scratch / "profile", ENDINGS[wanted]
    _write_settings(profile / "user" / "registrymodifications.xcu")
    command = [soffice, f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
    command += [f"--infilter={FILTERS[format]}", "--convert-to", ending, "--outdir", str(scratch), str(source)]
    readable = [*map(Path, SYSTEM), _installation(Path(soffice).resolve())]
    finished = subprocess.run(  # noqa: S603
        command,
        cwd=scratch,
        # Each thread would otherwise reserve 64 MB of the limit on memory.
        env={**os.environ, "HOME": str(scratch), "TMPDIR": str(scratch), "MALLOC_ARENA_MAX": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: confinement.confine(readable, [scratch, Path(os.devnull)]),
        check=False,
    )
    made = source.with_suffix(f".{ending}")
    if finished.returncode:
        raise Unreadable(STOPPED)
    if not made.exists():
        raise Unreadable(DAMAGED)
    return made


def _installation(soffice: Path) -> Path:
    return soffice.parents[1] if soffice.parent.name == "program" else soffice


def _write_settings(path: Path) -> None:
    items = "".join(
        f'<item oor:path="/org.openoffice.{group}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
        for group, values in SETTINGS.items()
        for name, value in values.items()
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>')
