import io

import pytest
from PIL import ExifTags, Image

from entities.documents.engine import Unreadable
from entities.documents.engine.kinds_of_file import identify
from tests.documents.office_files import pdf_from, warnings_in, without_a_child


def encoded(picture, format, **options):
    picture.save(content := io.BytesIO(), format, **options)
    return content.getvalue()


def is_near(page, colour, across=0.5, down=0.5):
    drawn = page.render(scale=0.2).to_pil().convert("RGB")
    found = drawn.getpixel((int(drawn.width * across), int(drawn.height * down)))
    return all(abs(one - other) < 12 for one, other in zip(found, colour, strict=True))


@pytest.mark.parametrize(
    ("format", "mode", "colour", "seen"),
    [
        ("JPEG", "CMYK", (255, 0, 0, 0), (0, 255, 255)),
        ("PNG", "RGBA", (0, 0, 0, 0), (255, 255, 255)),
        ("PNG", "I;16", 2**15, (128, 128, 128)),
        ("GIF", "RGB", "red", (255, 0, 0)),
        ("WEBP", "RGBA", (0, 0, 0, 128), (127, 127, 127)),
        ("BMP", "1", 0, (0, 0, 0)),
    ],
)
@without_a_child()
def test_a_picture_becomes_one_page_without_libreoffice(tmp_path, monkeypatch, format, mode, colour, seen):
    monkeypatch.setenv("PATH", "")
    content = encoded(Image.new(mode, (60, 40), colour), format)
    assert identify("picture.txt", io.BytesIO(content)) == ("image", f"image/{format.lower()}")
    (page,) = pdf_from(tmp_path, content, "image")
    assert page.get_width() / page.get_height() == pytest.approx(1.5) and is_near(page, seen)


@without_a_child()
def test_each_page_of_a_tiff_is_a_page_but_not_each_frame_of_an_animation(tmp_path):
    first, *others = (Image.new("RGB", (40, 30 + 20 * at), colour) for at, colour in enumerate(("red", "lime", "blue")))
    pdf = pdf_from(tmp_path, encoded(first, "TIFF", save_all=True, append_images=others), "image")
    assert len(pdf) == 3 and is_near(pdf[1], (0, 255, 0)) and is_near(pdf[2], (0, 0, 255))
    assert len(pdf_from(tmp_path, encoded(first, "GIF", save_all=True, append_images=others), "image")) == 1


@pytest.mark.parametrize("format", ["JPEG", "TIFF"])
@without_a_child()
def test_a_photo_stands_upright_and_leaves_its_metadata_behind(tmp_path, format):
    photo, exif = Image.new("RGB", (80, 40), "blue"), Image.Exif()
    photo.paste("red", (0, 0, 40, 40))
    assert warnings_in(tmp_path, encoded(photo, format), "image") == {}
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Artist] = 6, "secretartist"
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (51.0, 30.0, 0.0)}
    content = encoded(photo, format, exif=exif.tobytes(), comment="secretcomment")
    (page,) = pdf_from(tmp_path, content, "image")
    assert page.get_height() == 2 * page.get_width() and is_near(page, (255, 0, 0), down=0.2)
    assert b"secret" not in (tmp_path / "made.pdf").read_bytes()
    assert set(warnings_in(tmp_path, content, "image")) == {"location"}


@pytest.mark.slow
def test_each_failure_names_its_cause(tmp_path):
    def claiming(side):
        return b"GIF89a" + side.to_bytes(2, "little") * 2 + encoded(Image.new("L", (1, 1)), "GIF")[10:]

    for content, cause in [
        (b"", "empty"),
        (encoded(Image.effect_noise((99, 99), 50), "PNG")[:999], "damaged"),
        (encoded(Image.new("L", (9, 9)), "EPS"), "damaged"),
        (claiming(11_000), "million pixels"),
        (claiming(60_000), "million pixels"),
    ]:
        with pytest.raises(Unreadable, match=cause):
            pdf_from(tmp_path, content, "image")
