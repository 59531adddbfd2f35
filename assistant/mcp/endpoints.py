from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt

from accounts.keys.authentication import PREFIX, accept_key
from accounts.middleware import outside_transaction
from accounts.principal import Member, Principal, acting_as
from core.errors import NotSignedIn
from core.responses import error_body, error_headers


@outside_transaction
@csrf_exempt  # No cookie counts here, so another site has nothing to ride on.
def endpoint(request: HttpRequest) -> HttpResponse:
    try:
        actor = _key_holder(request)
    except NotSignedIn as refusal:
        return JsonResponse(error_body(refusal), status=refusal.status, headers=error_headers(refusal))
    if request.method != "POST":
        return HttpResponse(status=405, headers={"Allow": "POST"})
    # The SDK is slow to load, and most processes never need it.
    from assistant.mcp.server import serve

    return serve(actor, request)


def _key_holder(request: HttpRequest) -> Member:
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not key.strip().startswith(PREFIX):
        raise NotSignedIn("Send an API key, as Authorization: Bearer <key>.")
    with acting_as(Principal()):
        return accept_key(key.strip())
