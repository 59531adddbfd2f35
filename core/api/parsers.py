from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from core.errors import invalid
from core.text import TOO_DEEP, check_json


class SafeJSONParser(JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        try:
            # Always UTF-8: a caller's charset could name any codec that Python has.
            body = super().parse(stream, media_type, {"encoding": "utf-8"})
        except ParseError as error:
            raise invalid("body", str(error.detail)) from error
        except RecursionError as error:
            raise invalid("body", TOO_DEEP) from error
        if not isinstance(body, dict):
            raise invalid("body", "Must be a JSON object.")
        check_json(body)
        return body
