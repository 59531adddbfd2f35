import io
import random
from base64 import b64decode, b64encode

import pytest
from django.core.files.base import ContentFile
from PIL import Image, ImageCms, PngImagePlugin

from accounts.brand import redrawing, uploads
from core.errors import Problem
from tests.brand.logos import emblem, upload, wordmark

SVG = '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"/>'


def redrawn(file):
    """In this process, which is quicker."""
    made = redrawing.redraw(b64encode(file.read()).decode())
    return b64decode(made["png"]), made["ground"]


def test_a_logo_is_trimmed_and_shrunk_and_keeps_only_its_pixels():
    notes, exif = PngImagePlugin.PngInfo(), Image.Exif()
    notes.add_text("Author", "wallaby")
    exif[0x013B] = "wallaby"
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    file = upload(wordmark(), pnginfo=notes, exif=exif, icc_profile=profile)
    png = uploads.read_logo(ContentFile(file.read() + b"wallaby", "logo.png")).png
    logo = Image.open(io.BytesIO(png))
    logo.load()
    assert (logo.format, logo.width, logo.info) == ("PNG", 600, {})
    assert logo.height < 120 and b"wallaby" not in png


@pytest.mark.parametrize(
    ("make", "ground"),
    [
        (lambda: upload(wordmark()), "light"),
        (lambda: upload(wordmark(), "GIF"), "light"),
        (lambda: upload(wordmark(ground="white").convert("CMYK"), "JPEG"), "light"),
        (lambda: upload(wordmark(ground="#e8e4da")), "light"),
        (lambda: upload(wordmark("white"), "WEBP"), "dark"),
        (lambda: upload(emblem()), "any"),
        (lambda: upload(Image.new("I;16", (1, 1), 30_000)), "any"),
    ],
)
def test_a_logo_is_given_the_ground_that_it_needs(make, ground):
    assert redrawn(make())[1] == ground


def test_a_photograph_is_turned_upright():
    exif = Image.Exif()
    exif[0x0112] = 6
    png, _ = redrawn(upload(Image.new("RGB", (40, 20), "red"), "JPEG", exif=exif))
    assert Image.open(io.BytesIO(png)).size == (20, 40)


def test_even_noise_comes_out_small():
    noise = Image.frombytes("RGBA", (600, 120), random.Random(1).randbytes(600 * 120 * 4))
    assert len(redrawn(upload(noise))[0]) <= redrawing.MOST_BYTES


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ContentFile(SVG.encode(), "logo.png"), "An SVG can hold scripts"),
        (lambda: ContentFile(SVG.encode("utf-16"), "logo"), "An SVG can hold scripts"),
        (lambda: ContentFile(b"%PDF-1.7", "logo.png"), "not a PNG, JPEG"),
        (lambda: ContentFile(b"", "logo.png"), "not a PNG, JPEG"),
        (lambda: ContentFile(bytes(2**21 + 1), "logo.png"), "limit of 2 MB"),
        (lambda: ContentFile(upload(emblem()).read()[:500], "logo.png"), "damaged"),
        (lambda: upload(Image.new("RGBA", (9, 9))), "blank"),
        (lambda: upload(Image.new("1", (7000, 7000))), "40 million pixels"),
    ],
)
def test_a_refusal_names_its_cause(make, cause):
    with pytest.raises(Problem, match=cause):
        uploads.read_logo(make())


def test_a_child_that_runs_out_of_time_is_a_refusal(monkeypatch):
    monkeypatch.setattr(uploads, "MOST_SECONDS", 0)
    with pytest.raises(Problem, match="could not be read"):
        uploads.read_logo(upload(emblem()))
