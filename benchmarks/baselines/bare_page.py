"""A watermarked page with pypdfium2 and Pillow alone. The file stays open, and the stamp is made once."""

import time
from io import BytesIO
from itertools import product

import pypdfium2 as pdfium
from PIL import Image, ImageDraw, ImageFont

WORDS = "Confidential · 2030-01-01 12:00 UTC"
QUALITY = 85


class BarePage:
    def __init__(self, pdf: bytes, width: int) -> None:
        self.document, self.width = pdfium.PdfDocument(pdf), width
        font = ImageFont.load_default(30)
        level = Image.new("L", (round(font.getlength(WORDS)), 40))
        ImageDraw.Draw(level).text((0, 0), WORDS, 80, font)
        self.stamp = level.rotate(30, Image.Resampling.BILINEAR, expand=True)

    def run(self) -> float:
        began = time.perf_counter()
        page = self.document[0]
        picture = page.render(scale=self.width / page.get_width()).to_pil()
        for corner in product(range(0, picture.width, self.stamp.width), range(0, picture.height, self.stamp.height)):
            picture.paste((135, 135, 135), corner, self.stamp)
        picture.save(BytesIO(), "JPEG", quality=QUALITY)
        page.close()
        return time.perf_counter() - began
