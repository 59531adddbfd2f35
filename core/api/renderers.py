from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import orjson
from rest_framework import renderers
from rest_framework.utils.encoders import JSONEncoder


class JSONRenderer(renderers.JSONRenderer):
    """DRF's own takes over for indented answers, and for what orjson refuses, such as a number beyond 64 bits."""

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        if data is not None and accepted_media_type == self.media_type:
            with suppress(orjson.JSONEncodeError):
                return orjson.dumps(data, default=JSONEncoder().default, option=orjson.OPT_UTC_Z)
        return bytes(super().render(data, accepted_media_type, renderer_context))
