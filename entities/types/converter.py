from django.urls.converters import StringConverter

from entities.kinds import BUILT_IN_KINDS
from entities.types.services import RESERVED_SLUGS


class TypeSlugConverter(StringConverter):
    """The built-in kind `-folder` is at `/-/folder`, where no organisation's type can be."""

    regex = "(?:-/)?[a-z][a-z0-9_-]*"

    def to_python(self, value: str) -> str:
        slug = value.replace("/", "")
        if (slug in RESERVED_SLUGS or slug != value) and slug not in BUILT_IN_KINDS:
            raise ValueError(value)
        return slug

    def to_url(self, value: str) -> str:
        return f"-/{value[1:]}" if value.startswith("-") else value
