"""Refuses a Content-Type that Django would fail on while it builds the request, before any middleware can answer."""

import codecs
import json
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.utils.http import parse_header_parameters

# Python decodes text with these, but they are no character sets: they can give lone surrogates, or take minutes.
NOT_CHARSETS = {"idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7"}
# Spelt out, since `core.responses` cannot be imported before Django is set up.
REFUSAL = {"error": {"code": "invalid", "message": "Content-Type names a charset that cannot be read. Send UTF-8."}}


def refuse_unreadable_content_types(application: WSGIApplication) -> WSGIApplication:
    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if _is_readable(environ.get("CONTENT_TYPE", "")):
            return application(environ, start_response)
        start_response("400 Bad Request", [("Content-Type", "application/json"), ("Cache-Control", "no-store")])
        return [json.dumps(REFUSAL).encode()]

    return guarded


def _is_readable(content_type: str) -> bool:
    try:
        codec = codecs.lookup(parse_header_parameters(content_type)[1].get("charset", "utf-8"))
    except LookupError:
        return True  # Django ignores a name that it does not know
    except (TypeError, ValueError):
        return False
    return codec._is_text_encoding and codec.name not in NOT_CHARSETS
