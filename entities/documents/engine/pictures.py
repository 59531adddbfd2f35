"""Makes a PDF of a picture's pixels, and of nothing else that its file holds."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pypdfium2
from PIL import ExifTags, Image, ImageOps

from entities.documents.engine import Unreadable

# Pillow knows more, and hands some of them to other programs.
FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "BMP", "TIFF", "AVIF")
MOST_PIXELS = 110_000_000
MOST_PAGES = 500
MOST_KEPT_PIXELS = 12_000_000
LONGEST_JPEG_SIDE = 65_000
PAGE_WIDTH, MOST_PAGE_HEIGHT = 595, 14_400
TOO_LARGE = f"The picture has more than {MOST_PIXELS // 10**6} million pixels. Save it at a smaller size."


def to_pdf(source: Path, target: Path) -> None:
    pdf = pypdfium2.PdfDocument.new()
    with _opened(source) as picture:
        # Further frames of other formats are an animation, or a camera's previews.
        count = getattr(picture, "n_frames", 1) if picture.format == "TIFF" else 1
        if count > MOST_PAGES:
            raise Unreadable(f"The picture has {count:,} pages, and at most {MOST_PAGES:,} can be read. Split it.")
        for number in range(count):
            picture.seek(number)
            _add_page(pdf, _as_seen(picture), _pixel_shape(picture))
    pdf.save(target)


def has_location(source: Path) -> bool:
    with _opened(source) as picture:
        in_exif = ExifTags.GPS.GPSLatitude in picture.getexif().get_ifd(ExifTags.IFD.GPSInfo)
        return in_exif or "GPSLatitude" in str(picture.info.get("xmp"))


@contextmanager
def _opened(source: Path) -> Iterator[Image.Image]:
    Image.init()
    try:
        with Image.open(source, formats=[name for name in FORMATS if name in Image.OPEN]) as picture:
            yield picture
    except Image.DecompressionBombError as error:
        raise Unreadable(TOO_LARGE) from error


def _pixel_shape(picture: Image.Image) -> float:
    """Height over width. A fax has half as many dots down as across."""
    across, down = picture.info.get("dpi", (1, 1)) if picture.format == "TIFF" else (1, 1)
    return float(across / down) if down and 0.4 < across / down < 2.5 else 1


def _as_seen(picture: Image.Image) -> Image.Image:
    if picture.width * picture.height > MOST_PIXELS:
        raise Unreadable(TOO_LARGE)
    scale = min(1, (MOST_KEPT_PIXELS / picture.width / picture.height) ** 0.5, LONGEST_JPEG_SIDE / max(picture.size))
    longest = round(max(picture.size) * scale)
    picture.draft(None, (max(1, int(picture.width * scale)), max(1, int(picture.height * scale))))
    ImageOps.exif_transpose(picture, in_place=True)
    if picture.mode.startswith("I"):  # 16 bits of grey, which converting would clip
        picture = picture.convert("I").point(lambda level: level / 256)
    if picture.has_transparency_data:
        clear = picture if picture.mode == "RGBA" else picture.convert("RGBA")
        picture = Image.new("RGB", clear.size, "white")
        picture.paste(clear, mask=clear)
    elif picture.mode not in ("L", "RGB"):
        picture = picture.convert("L" if picture.mode in ("1", "I", "F") else "RGB")
    return ImageOps.contain(picture, (longest, longest)) if max(picture.size) > longest else picture


def _add_page(pdf: pypdfium2.PdfDocument, pixels: Image.Image, pixel_shape: float) -> None:
    encoded = io.BytesIO()
    # A JPEG's comment would be carried over unless another is given.
    pixels.save(encoded, "JPEG", quality=92, subsampling=0, comment=b"", xmp=b"")
    shape = pixels.height * pixel_shape / pixels.width
    width = min(PAGE_WIDTH if shape >= 1 else PAGE_WIDTH * 2**0.5, MOST_PAGE_HEIGHT / shape)
    width, height = max(width, 3), max(width * shape, 3)
    image = pypdfium2.PdfImage.new(pdf)
    image.load_jpeg(encoded, inline=True)
    image.set_matrix(pypdfium2.PdfMatrix().scale(width, height))
    page = pdf.new_page(width, height)
    page.insert_obj(image)
    page.gen_content()
    page.close()
