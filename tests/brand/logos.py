import io

from django.core.files.base import ContentFile
from PIL import Image, ImageDraw, ImageFont

from accounts.models import Brand
from tests.support.database import as_operator


def wordmark(ink="#14284b", ground=(0, 0, 0, 0)):
    """A sun over a wave beside a name, with wide margins."""
    picture = Image.new("RGBA", (1200, 400), ground)
    draw = ImageDraw.Draw(picture)
    draw.pieslice((100, 120, 260, 280), 180, 360, fill="#f5a300")
    for top in (215, 250):
        draw.rounded_rectangle((100, top, 260, top + 20), 10, fill=ink)
    draw.text((300, 200), "Harborline", fill=ink, font=ImageFont.load_default(140), anchor="lm", stroke_width=2)
    return picture


def emblem():
    picture = Image.new("RGBA", (300, 300))
    draw = ImageDraw.Draw(picture)
    draw.ellipse((0, 0, 299, 299), fill="#d6452c")
    draw.text((150, 150), "A", fill="white", font=ImageFont.load_default(200), anchor="mm")
    return picture


def upload(picture, kind="PNG", **options):
    picture.save(encoded := io.BytesIO(), kind, **options)
    return ContentFile(encoded.getvalue(), f"logo.{kind.lower()}")


def give_brand(tenant, accent="#0b6e4f"):
    """Quicker than an upload."""
    logo = upload(wordmark().resize((360, 120))).read()
    with as_operator():
        Brand.objects.create(tenant=tenant, accent=accent, logo=logo, logo_ground="light")
