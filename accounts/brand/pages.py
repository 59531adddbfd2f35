import re

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from accounts.brand.colours import DARK, LIGHT, Colour, palette
from core.errors import NotFound

# In the order of `Palette`.
PROPERTIES = ("--accent-fill", "--on-accent", "--accent", "--accent-wash")


@require_safe
def stylesheet(request: HttpRequest, digits: str) -> HttpResponse:
    """Pages may hold no inline style. This is made from its address alone, and so tells of no organisation."""
    if not re.fullmatch("[0-9a-f]{6}", digits):
        raise NotFound
    colours = zip(PROPERTIES, *(palette(Colour.of(digits), theme) for theme in (LIGHT, DARK)), strict=True)
    values = "".join(f"  {name}: light-dark({light}, {dark});\n" for name, light, dark in colours)
    return HttpResponse(f"body:not(.admin), .brand-sample {{\n{values}}}\n", content_type="text/css")
