from io import BytesIO

import pypdf
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageChops

from entities.documents.engine import marks, watermark
from entities.documents.engine.pages import Line

READER = "ana@client.example · 2026-12-21 10:00 UTC"


def jpeg(shade=255, size=(1600, 2263), **options):
    encoded = BytesIO()
    Image.new("RGB", size, (shade,) * 3).save(encoded, "JPEG", **options)
    return encoded.getvalue()


def marked(page, words=READER, is_thumbnail=False):
    return Image.open(BytesIO(marks.page_image(page, watermark=words, is_thumbnail=is_thumbnail))).convert("L")


@pytest.mark.parametrize("is_thumbnail", [False, True])
@pytest.mark.parametrize("shade", [0, 128, 255])
def test_every_part_of_a_page_is_marked_and_stays_readable(shade, is_thumbnail):
    picture = marked(jpeg(shade), is_thumbnail=is_thumbnail)
    assert picture.width == (240 if is_thumbnail else 1600)
    change = ImageChops.difference(picture, Image.new("L", picture.size, shade))
    width, height = picture.width // 3, picture.height // 3
    for left in range(0, 3 * width, width):
        for top in range(0, 3 * height, height):
            assert 10 < change.crop((left, top, left + width, top + height)).getextrema()[1] < 90


def test_without_words_there_is_no_mark():
    assert marked(jpeg(), "", is_thumbnail=True).getextrema() == (255, 255)


@pytest.mark.parametrize("size", [(1600, 3), (3, 16000), (1600, 900)])
@pytest.mark.parametrize("words", ["a" * 1000, "שרה@דוגמה.example\n", " "], ids=["long", "hebrew", "blank"])
def test_any_words_go_on_any_page(words, size):
    assert marked(jpeg(size=size), words).size == size
    assert marked(jpeg(size=size), words, is_thumbnail=True).width <= 240


def test_readers_are_told_apart_with_no_font_for_their_script(monkeypatch):
    monkeypatch.setattr(watermark, "SYSTEM_FONTS", ())
    page = jpeg(size=(800, 600))
    assert ImageChops.difference(marked(page, "王@a.example"), marked(page, "李@a.example")).getbbox()


def bound(*lines, size=(595.28, 841.89)):
    placed = [Line(text, 0.1, 0.05 * index, 0.5, 0.02) for index, text in enumerate(lines, start=1)]
    return b"".join(marks.clean_pdf([(jpeg(size=(160, 226)), size, placed), (jpeg(0, (200, 100)), (200, 100), [])]))


def test_a_clean_pdf_holds_its_pictures_and_findable_text_and_nothing_else():
    lines = ("Fee (net) \\ $500¹, Zürich", "договор Ελλάδα", "".join(map(chr, range(0x4E00, 0x4F40))))
    pdf = bound(*lines, "\0")
    strict = pypdf.PdfReader(BytesIO(pdf), strict=True)
    assert strict.pages[0].extract_text().splitlines() == list(lines)
    assert (set(strict.root_object), strict.metadata) == ({"/Type", "/Pages"}, None)
    first, second = document = pdfium.PdfDocument(pdf)
    assert first.get_textpage().get_text_range().splitlines() == list(lines)
    assert (*first.get_size(), *second.get_size()) == pytest.approx((595.28, 841.89, 200, 100))
    assert [page.render().to_pil().convert("L").getextrema() for page in document] == [(255, 255), (0, 0)]


def test_its_text_lies_where_the_lines_are():
    characters = pdfium.PdfDocument(bound("Wombat", size=(1000, 1000)))[0].get_textpage()
    assert characters.count_rects(*characters.search("wombat").get_next()) == 1
    assert characters.get_rect(0) == pytest.approx((100, 930, 600, 950), abs=1)


def test_right_to_left_text_stands_as_it_does_on_the_page():
    words = "המחיר הוא 1,250 שקל"
    pdf = bound(words)
    assert pdfium.PdfDocument(pdf)[0].get_textpage().search("המחיר").get_next()
    assert "המחיר" in pypdf.PdfReader(BytesIO(pdf), strict=True).pages[0].extract_text()


def test_each_page_is_sent_before_the_next_is_asked_for():
    pages = iter([(jpeg(size=(16, 16)), (10, 10), [])] * 3)
    assert b"DCTDecode" in next(marks.clean_pdf(pages))
    assert len(list(pages)) == 2
