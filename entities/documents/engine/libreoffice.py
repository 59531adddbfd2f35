"""Runs LibreOffice once, with a profile of its own in which macros and outside links are off."""

import os
import shutil
import subprocess
from pathlib import Path

from entities.documents.engine import ProgramMissing, Unreadable
from entities.documents.engine.child import DAMAGED

ON_A_MAC = "/Applications/LibreOffice.app/Contents/MacOS"
MISSING = (
    "Showing this file's pages needs LibreOffice on the server. "
    "Install libreoffice-writer-nogui, libreoffice-calc-nogui and libreoffice-impress-nogui, then read it again."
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


def convert(source: Path, ending: str, scratch: Path) -> Path:
    settings = scratch / "profile" / "user" / "registrymodifications.xcu"
    settings.parent.mkdir(parents=True, exist_ok=True)
    items = "".join(
        f'<item oor:path="/org.openoffice.{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
        for path, values in SETTINGS.items()
        for name, value in values.items()
    )
    settings.write_text(f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>')
    command = [program(), f"-env:UserInstallation={(scratch / 'profile').as_uri()}", "--headless", "--norestore"]
    command += ["--convert-to", ending, "--outdir", str(scratch / "out"), str(source)]
    variables = {**os.environ, "HOME": str(scratch), "TMPDIR": str(scratch)}
    subprocess.run(command, env=variables, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=False)  # noqa: S603
    made = scratch / "out" / f"{source.stem}.{ending}"
    if not made.exists():
        raise Unreadable(DAMAGED)
    return made
