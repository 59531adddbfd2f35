import pypdfium2

from latchkey.samples.proposal import NOTICE, proposal_pdf
from tests.documents.office_files import text_of


def test_the_proposal_has_six_pages_of_text_and_fees_that_add_up():
    pdf = pypdfium2.PdfDocument(proposal_pdf())
    assert len(pdf) == text_of(pdf).count(NOTICE) == 6
    assert text_of(pdf).count("$186,000") == 2
