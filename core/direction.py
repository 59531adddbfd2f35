"""A right-to-left override in a name would turn round the words after it, such as the role that someone was given."""

import re

from django.http import HttpRequest, HttpResponse, HttpResponseBase

from core.middleware import Handler

OVERRIDES = ("\u202d".encode(), "\u202e".encode())
# The group is kept: a form must give back the text as it is stored.
_FIELD_OR_TAG_OR_OVERRIDE = re.compile(
    rb'(<textarea\b.*?</textarea>|<(?:[^>"]++|"[^"]*+")*+>)|' + b"|".join(OVERRIDES), re.DOTALL
)


def hide_direction_overrides(get_response: Handler) -> Handler:
    """Arabic and Hebrew need no override, and show as they should."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if (
            isinstance(response, HttpResponse)
            and response.get("Content-Type", "").startswith("text/html")
            and any(each in response.content for each in OVERRIDES)
        ):
            response.content = _FIELD_OR_TAG_OR_OVERRIDE.sub(rb"\1", response.content)
        return response

    return middleware
