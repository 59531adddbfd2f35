"""Reads the text that can be seen on pages."""

from itertools import pairwise

import pypdfium2 as pdfium
from PIL import Image

from entities.documents.engine.pages import PageText
from entities.documents.engine.pdf import scans, tesseract
from entities.documents.engine.pdf.annotations import shows_words
from entities.documents.engine.pdf.drawing import Sheet
from entities.documents.engine.pdf.geometry import Box, Grid
from entities.documents.engine.pdf.glyphs import Glyph, glyphs_of, text_of
from entities.documents.engine.pdf.opening import open_pdf
from entities.documents.engine.pdf.prose import write_out
from entities.documents.engine.pdf.rows import rows_of, weave_in
from entities.documents.engine.pdf.strikes import Strikes
from entities.documents.engine.pdf.visibility import seen_among


def read(pdf: str, first: int, last: int, folder: str) -> list[PageText]:
    document, found = open_pdf(pdf), []
    for number in range(first, min(last, len(document)) + 1):
        try:
            sheet = Sheet(document, number)
        except pdfium.PdfiumError:  # one broken page must not cost the text of the others
            found.append(PageText(number, "", [], conceals_text=False, is_unread_scan=False))
        else:
            found.append(_read(sheet, sheet.save(folder)))
            sheet.page.close()
    return found


def _read(sheet: Sheet, picture: Image.Image) -> PageText:
    parts = sheet.parts()
    glyphs, strikes = glyphs_of(sheet, parts), Strikes(sheet, parts, picture)
    layer = scans.layer_over_print(glyphs, sheet, parts, picture)
    seen = seen_among(glyphs, sheet, parts, picture)
    filled_in = []
    if shows_words(sheet.page):
        added = sheet.flatten()
        filled_in = glyphs_of(sheet, added)
        seen |= seen_among(filled_in, sheet, added, picture, is_flattened=True)

    is_scan = scans.may_be_scan(parts, picture, len(seen))
    unseen = _unseen_words(glyphs + filled_in, seen, sheet.box)
    # Lettering with effects is often a picture, with its words laid invisibly over it.
    invisible = (scans.room_of(word) for word in unseen if word[0].style.is_invisible)
    may_be_pictured = any(scans.has_contrast(picture, room) for room in invisible)
    recognised = tesseract.words_in(picture) if is_scan or may_be_pictured else []
    witness = scans.Witness(recognised or [], sheet.box)
    seen.update(glyph for word in layer if not witness.contradicts(word) for glyph in word)

    rows = rows_of(_only(seen, glyphs))
    weave_in(rows, rows_of(_only(seen, filled_in)))
    weave_in(rows, rows_of(_not_yet_read(recognised or [], seen, sheet.box)))
    for row in rows:
        strikes.mark(row)
    conceals_text = any(word[0] not in seen and not witness.confirms(word) for word in unseen)
    is_unread_scan = is_scan and recognised is None and scans.keep_to_the_margins(seen, sheet.box)
    return PageText(sheet.number, *write_out(rows, sheet.box), conceals_text, is_unread_scan)


def _only(seen: set[Glyph], glyphs: list[Glyph]) -> list[Glyph]:
    for before, glyph in pairwise(glyphs):
        glyph.starts_word = before not in seen and before.text.isalnum()
    return [glyph for glyph in glyphs if glyph in seen]


def _unseen_words(glyphs: list[Glyph], seen: set[Glyph], page: Box) -> list[list[Glyph]]:
    """Those worth a warning: not punctuation, nor a second copy of what can be seen at the same place."""
    unseen = scans.words_among([glyph for glyph in glyphs if glyph not in seen])
    words = [word for word in unseen if any(map(str.isalnum, text_of(word)))]
    places = _places(seen if words else set(), page)

    def is_copy(glyph: Glyph) -> bool:
        return any(other.text == glyph.text for _, other in places.meeting(glyph.room))

    return [word for word in words if not all(map(is_copy, word))]


def _not_yet_read(recognised: list[tesseract.Word], seen: set[Glyph], page: Box) -> list[Glyph]:
    """Beside text that the file spells out, a doubtful word is more likely a shape than a word."""
    places, least_confidence = _places(seen if recognised else set(), page), tesseract.SURE if seen else 0
    return [
        glyph
        for glyph, confidence in recognised
        if confidence >= least_confidence
        and sum(box.within(glyph.room).area for box, _ in set(places.meeting(glyph.room))) < glyph.room.area / 4
    ]


def _places(glyphs: set[Glyph], page: Box) -> Grid[Glyph]:
    places = Grid[Glyph](page)
    for glyph in glyphs:
        places.add(glyph.room, glyph)
    return places
