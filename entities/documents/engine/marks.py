"""What a reader gets of drawn pages: watermarked, small, or bound as a PDF. It opens only our own JPEGs."""

from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

from PIL import Image

from entities.documents.engine.binding import clean_pdf
from entities.documents.engine.watermark import burn_in

__all__ = ["clean_pdf", "page_image"]

THUMBNAIL = (240, 960)
QUALITY = 85
# A decoded page takes 15 MB, which the allocator keeps for each thread that has ever held one.
_PAINTER = ThreadPoolExecutor(1)


def page_image(jpeg: bytes, *, watermark: str, is_thumbnail: bool) -> bytes:
    return _PAINTER.submit(_painted, jpeg, watermark, is_thumbnail).result()


def _painted(jpeg: bytes, watermark: str, is_thumbnail: bool) -> bytes:
    picture = Image.open(BytesIO(jpeg), formats=["JPEG"])
    if is_thumbnail:
        picture.thumbnail(THUMBNAIL, Image.Resampling.LANCZOS, reducing_gap=1.5)
    else:
        picture.draft("YCbCr", None)  # as it is stored, which saves converting its colours there and back
    if watermark:
        picture.load()  # or the first paste would copy it
        burn_in(picture, watermark)
    encoded = BytesIO()
    picture.save(encoded, "JPEG", quality=QUALITY)
    return encoded.getvalue()
