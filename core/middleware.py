import re
from collections.abc import Callable

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin
from django.utils.log import log_response

from core.chunked import MOST_BYTES_TO_DISCARD
from core.db import fetch_value
from core.errors import NotFound, Problem, TooLarge, Unavailable, invalid
from core.outage import outage_behind
from core.responses import respond
from core.text import UNSTORABLE, is_storable

Handler = Callable[[HttpRequest], HttpResponseBase]
ROOM_FOR_FORM = 64 * 1024


def health_check(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path != "/healthz":
            return get_response(request)
        try:
            fetch_value("SELECT 1")
        except DatabaseError as error:
            response = HttpResponse("database unavailable\n", content_type="text/plain", status=503)
            return _logged(request, response, error)
        return HttpResponse("ok\n", content_type="text/plain")

    return middleware


def assume_tls(get_response: Handler) -> Handler:
    """Under an https BASE_URL, only a proxy's own word sends a request back: a silent proxy must not cause a loop."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if settings.SECURE_PROXY_SSL_HEADER:
            request.META.setdefault(*settings.SECURE_PROXY_SSL_HEADER)
        return get_response(request)

    return middleware


def restrict_content(get_response: Handler) -> Handler:
    """An answer that has a policy of its own, such as a download, keeps it."""
    directives = settings.CONTENT_SECURITY_POLICY["DIRECTIVES"]
    policy = "; ".join(" ".join([name, *sources]) for name, sources in directives.items())

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", policy)
        return response

    return middleware


def keep_private(get_response: Handler) -> Handler:
    """No cache or search engine may keep an answer: access can end at any moment."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response["Cache-Control"] = "no-store"
        response["X-Robots-Tag"] = "noindex, nofollow"
        return response

    return middleware


def refuse_unusable_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        request.get_host()  # raises for a host that is not ours
        problem = _oversized(request) or _unstorable(request)
        return respond(request, problem) if problem else get_response(request)

    return middleware


def _oversized(request: HttpRequest) -> Problem | None:
    length = request.META.get("CONTENT_LENGTH") or "0"
    limit, room_for_form = _limit_of(request)
    if "chunked" in request.META.get("HTTP_TRANSFER_ENCODING", "").lower():
        # Django would read such a body as empty, and the change would silently be lost.
        return invalid("body", "Send the body with a Content-Length header.")
    if not str(length).isdecimal() or int(length) <= limit + room_for_form:
        return None
    # A client that is still sending would see a broken connection in place of the answer.
    if int(length) <= MOST_BYTES_TO_DISCARD:
        while request.read(64 * 1024):
            pass
    return TooLarge(fields={"body": [f"The request is larger than the limit of {limit // 2**20} MB."]})


def _limit_of(request: HttpRequest) -> tuple[int, int]:
    if request.content_type == "multipart/form-data":
        if re.match(settings.DOCUMENT_PATHS, request.path):
            return settings.DOCUMENT_MAX_SIZE, ROOM_FOR_FORM
        if request.path.startswith(settings.UPLOAD_PATHS):
            return settings.UPLOAD_MAX_SIZE, 0
    return settings.DATA_UPLOAD_MAX_MEMORY_SIZE, 0


def _unstorable(request: HttpRequest) -> Problem | None:
    if not is_storable(request.path):
        return NotFound()
    for name, values in request.GET.lists():
        if not all(is_storable(value) for value in (name, *values)):
            return invalid(name if is_storable(name) else "query", UNSTORABLE)
    return None


class ProblemMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Problem):
            return respond(request, exception)
        return _logged(request, respond(request, Unavailable()), exception) if outage_behind(exception) else None


def _logged(request: HttpRequest, response: HttpResponse, error: Exception) -> HttpResponse:
    """With its cause, by which the log knows an outage. Django would add a bare line for every request."""
    log_response("%s: %s", response.reason_phrase, request.path, response=response, request=request, exception=error)
    return response
