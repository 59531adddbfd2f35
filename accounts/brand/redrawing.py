"""Makes a small PNG of a picture's pixels alone. It parses uploads, so it runs in a child process, without Django."""

import io
from base64 import b64decode, b64encode
from contextlib import suppress
from typing import Any

from PIL import Image, ImageChops, ImageCms, ImageFilter, ImageOps

from accounts.brand.colours import DARK, LIGHT, Colour
from core.child import answer

# Pillow knows more, and hands some of them to other programs.
FORMATS = ("PNG", "JPEG", "WEBP", "GIF")
MOST_PIXELS = 40_000_000
# Three times the largest size at which it is shown.
BOX = (600, 120)
# It travels inside every shared page and mail.
MOST_BYTES = 40_000
FAINT = 16
LEAST_CONTRAST = 2
# The share of its outline that may fade into a page.
MOST_LOST = 0.15

DAMAGED = "The picture is damaged or incomplete. Save it again from the program that made it."
TOO_MANY_PIXELS = f"The picture has more than {MOST_PIXELS // 10**6} million pixels. Save it at a smaller size."


class Unusable(Exception):
    pass


def redraw(upload: str) -> dict[str, Any]:
    try:
        logo, is_on_white = _trimmed(_pixels(b64decode(upload)))
        logo.thumbnail(BOX, Image.Resampling.LANCZOS)
        return {"png": b64encode(_encoded(logo)).decode(), "ground": "light" if is_on_white else _ground_for(logo)}
    except Unusable as cause:
        return {"refusal": str(cause)}
    except (Image.DecompressionBombError, MemoryError):
        return {"refusal": TOO_MANY_PIXELS}
    except Exception:  # parsers raise nearly anything on a broken file
        return {"refusal": DAMAGED}


def _pixels(upload: bytes) -> Image.Image:
    picture: Image.Image = Image.open(io.BytesIO(upload), formats=FORMATS)
    if picture.width * picture.height > MOST_PIXELS:
        raise Unusable(TOO_MANY_PIXELS)
    ImageOps.exif_transpose(picture, in_place=True)
    if picture.mode.startswith("I"):  # 16 bits of grey, which converting would clip
        picture = picture.convert("I").point(lambda level: level / 256)
    pixels = _in_screen_colours(picture).convert("RGBA")
    pixels.info.clear()
    return pixels


def _in_screen_colours(picture: Image.Image) -> Image.Image:
    """The profile is dropped with the rest, and a logo made for print would change colour without it."""
    if (profile := picture.info.get("icc_profile")) and picture.mode in ("RGB", "RGBA", "CMYK"):
        mode, screen = "RGBA" if picture.mode == "RGBA" else "RGB", ImageCms.createProfile("sRGB")
        with suppress(ImageCms.PyCMSError):
            return ImageCms.profileToProfile(picture, io.BytesIO(profile), screen, outputMode=mode) or picture
    return picture


def _trimmed(picture: Image.Image) -> tuple[Image.Image, bool]:
    """Without its empty margins, and whether it was drawn on opaque white."""
    right, bottom = picture.width - 1, picture.height - 1
    # How far each pixel is from opaque white, in the channel that is farthest.
    ink, *others = ImageChops.invert(picture).split()
    for channel in others:
        ink = ImageChops.lighter(ink, channel)
    ink = _above(ink, FAINT)
    is_on_white = not any(ink.getpixel((x, y)) for x in (0, right) for y in (0, bottom))
    if box := (ink if is_on_white else _above(picture.getchannel("A"), FAINT)).getbbox():
        return picture.crop(box), is_on_white
    raise Unusable("The picture is blank. Choose one that shows the logo.")


def _ground_for(logo: Image.Image) -> str:
    """Judged by the outline, which is all that touches the page: white letters inside a blue badge need nothing."""
    alpha = logo.getchannel("A")
    shape = ImageOps.expand(_above(alpha, max(alpha.tobytes()) // 2), 1)
    outline = ImageChops.subtract(shape, shape.filter(ImageFilter.MinFilter(3))).tobytes()
    levels = ImageOps.expand(logo.convert("RGB"), 1).tobytes()
    colours = [Colour(*levels[3 * place : 3 * place + 3]) for place, is_edge in enumerate(outline) if is_edge]
    on_light, on_dark = (
        sum(each.contrast(theme.page) < LEAST_CONTRAST for each in colours) / len(colours) for theme in (LIGHT, DARK)
    )
    if max(on_light, on_dark) <= MOST_LOST:
        return "any"
    # Most logos are drawn for paper: a bright emblem beside dark letters, or on a pale ground of its own.
    is_opaque = min(alpha.tobytes()) == 255
    return "light" if on_dark > MOST_LOST or is_opaque else "dark"


def _encoded(logo: Image.Image) -> bytes:
    png = _png(logo)
    for colours in (256, 64, 8):  # at eight, even noise fits
        if len(png) > MOST_BYTES:
            png = _png(logo.quantize(colours, Image.Quantize.FASTOCTREE))
    return png


def _png(picture: Image.Image) -> bytes:
    picture.save(encoded := io.BytesIO(), "PNG", optimize=True)
    return encoded.getvalue()


def _above(channel: Image.Image, level: int) -> Image.Image:
    return channel.point(lambda each: 255 * (each > level))


if __name__ == "__main__":
    answer(redraw)
