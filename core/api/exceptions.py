from collections.abc import Iterator
from typing import Any

from django.http import Http404
from rest_framework import exceptions
from rest_framework.response import Response

from core.errors import Forbidden, Invalid, NotFound, NotSignedIn, Problem
from core.responses import error_body, error_headers


def handle(exception: Exception, context: dict[str, Any]) -> Response | None:
    problem = _as_problem(exception)
    if problem is None:
        return None
    return Response(error_body(problem), status=problem.status, headers=error_headers(problem))


def _as_problem(exception: Exception) -> Problem | None:
    match exception:
        case Problem():
            return exception
        case Http404():
            return NotFound()
        case exceptions.ValidationError():
            return Invalid(fields=dict(field_errors(exception.detail)))
        case exceptions.NotAuthenticated():
            return NotSignedIn()
        case exceptions.PermissionDenied():
            return Forbidden(str(exception.detail))
        case exceptions.APIException():
            problem = Problem(str(exception.detail))
            problem.status, problem.code = exception.status_code, exception.default_code
            return problem
    return None


def field_errors(detail: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, list[str]]]:
    """A serializer's nested errors, each under its dotted path."""
    if isinstance(detail, list) and all(isinstance(message, str) for message in detail):
        yield ".".join(path) or "body", [str(message) for message in detail]
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        yield from field_errors(inner, path if key == "non_field_errors" else (*path, str(key)))
