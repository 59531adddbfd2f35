from typing import Any

from drf_spectacular import openapi
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from core.paging import DEFAULT_SIZE, LARGEST_SIZE

PAGING = [
    OpenApiParameter("cursor", str, description="Set by `next`."),
    OpenApiParameter("limit", int, description=f"Rows a page: {DEFAULT_SIZE}, and at most {LARGEST_SIZE}."),
]


def _required(header: str, kind: str) -> dict[str, Any]:
    return {header: {"required": True, "schema": {"type": kind}}}


FAILURES: dict[str, dict[str, Any]] = {
    "401": {"description": "Not signed in, or the link is locked.", "headers": _required("WWW-Authenticate", "string")},
    "429": {
        "description": "Too many attempts. Wait that many seconds.",
        "headers": _required("Retry-After", "integer"),
    },
    "4XX": {"description": "Refused; nothing was changed."},
    "5XX": {"description": "The server, its database or the model failed. Try again."},
}


class ErrorDetailSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    fields = serializers.DictField(child=serializers.ListField(child=serializers.CharField()), required=False)  # type: ignore[assignment]


class ErrorSerializer(serializers.Serializer):
    error = ErrorDetailSerializer()


class AutoSchema(openapi.AutoSchema):
    """Adds errors and headers to every route, and keeps the bodies of DELETE requests."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            error = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer, "response").ref}}
            for response in operation["responses"].values():
                if response.get("content", {}).keys() - {"application/json", "image/jpeg"}:
                    response["headers"] = _required("Content-Disposition", "string")
            operation["responses"] |= {status: {**each, "content": error} for status, each in FAILURES.items()}
        return operation

    def get_operation_id(self) -> str:
        parts = self.path.removeprefix("/api/").replace("-", "_").split("/")
        return "_".join([self.method.lower(), *("one" if part.startswith("{") else part for part in parts)])

    def get_request_serializer(self) -> Any:
        """None, unless the route declares one."""

    def _get_request_body(self, direction: Any = "request") -> Any:
        method = self.method
        self.method = "POST" if method == "DELETE" else method
        try:
            return super()._get_request_body(direction)
        finally:
            self.method = method
