"""Opens a PDF, or says why it cannot be opened."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import pypdfium2 as pdfium
from pypdfium2 import raw

from entities.documents.engine import Unreadable
from entities.documents.engine.child import DAMAGED

if TYPE_CHECKING:
    from pypdf import PdfReader

MOST_PAGES = 2000
LOCKED = "The PDF is protected by a password. Save a copy without one."
CAUSES = {
    raw.FPDF_ERR_PASSWORD: LOCKED,
    raw.FPDF_ERR_SECURITY: "The PDF is protected by a certificate or rights management. Save a copy without it.",
    raw.FPDF_ERR_SUCCESS: "The PDF has no pages. Save it again from the program that made it.",
}


class Document(pdfium.PdfDocument):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        self.path = Path(path)
        # PDFium draws fields only through this. `init_forms` would skip a merged file, which has fields but no form.
        settings = raw.FPDF_FORMFILLINFO(version=2)
        self.formenv = pdfium.PdfFormEnv(raw.FPDFDOC_InitFormFillEnvironment(self, settings), settings)

    @contextmanager
    def structure(self) -> Iterator["PdfReader"]:
        """For what PDFium does not tell."""
        from pypdf import PdfReader  # here, since most pages are drawn in less time than it takes to load

        with self.path.open("rb") as file:
            yield PdfReader(file)


def open_pdf(path: str) -> Document:
    with Path(path).open("rb") as file:
        start = file.read(1029)
    if not start:
        raise Unreadable("The file is empty. Upload it again.")
    if b"%PDF-" not in start:
        raise Unreadable("The file is not a PDF, whatever its name says. Export it as a PDF.")
    try:
        document = Document(path)
    except pdfium.PdfiumError as error:
        raise Unreadable(CAUSES.get(error.err_code, DAMAGED)) from error
    if len(document) > MOST_PAGES:
        raise Unreadable(f"The PDF has over {MOST_PAGES:,} pages. Split it into smaller files.")
    return document
