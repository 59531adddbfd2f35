import re
from pathlib import Path

from django.template.loader import get_template

ROOT = Path(__file__).parent.parent


def test_every_partial_that_is_named_exists():
    files = [*ROOT.glob("templates/**/*.html"), *ROOT.glob("[a-z]*/**/*.py")]
    names = {name for file in files for name in re.findall(r'"([\w/]+\.html#\w+)"', file.read_text())}
    assert names
    for name in names:
        get_template(name)
