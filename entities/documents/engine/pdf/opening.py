"""Opens a PDF, or says why it cannot be opened."""

from pathlib import Path

import pypdfium2 as pdfium
from pypdfium2 import raw

from entities.documents.engine import Unreadable
from entities.documents.engine.child import DAMAGED

MOST_PAGES = 2000
LOCKED = "The PDF is protected by a password. Save a copy without one."
CAUSES = {
    raw.FPDF_ERR_PASSWORD: LOCKED,
    raw.FPDF_ERR_SECURITY: "The PDF is protected by a certificate or rights management. Save a copy without it.",
    raw.FPDF_ERR_SUCCESS: "The PDF has no pages. Save it again from the program that made it.",
}


def open_pdf(path: str) -> pdfium.PdfDocument:
    with Path(path).open("rb") as file:
        start = file.read(1029)
    if not start:
        raise Unreadable("The file is empty. Upload it again.")
    if b"%PDF-" not in start:
        raise Unreadable("The file is not a PDF, whatever its name says. Export it as a PDF.")
    try:
        document = pdfium.PdfDocument(path)
    except pdfium.PdfiumError as error:
        raise Unreadable(CAUSES.get(error.err_code, DAMAGED)) from error
    if document.init_forms():
        raw.FPDF_RemoveFormFieldHighlight(document.formenv)
    if len(document) > MOST_PAGES:
        raise Unreadable(f"The PDF has over {MOST_PAGES:,} pages. Split it into smaller files.")
    return document
