from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import auth
from accounts.keys.scopes import EVERYTHING
from accounts.principal import Member
from core.api.negotiation import AlwaysAnswer
from core.errors import NotFound


class MemberView(APIView):
    content_negotiation_class = AlwaysAnswer

    @property
    def actor(self) -> Member:
        return auth.require_sign_in(self.request._request)

    def handle_exception(self, exc: Exception) -> Response:
        """A key's scopes can hide a thing. That is said of every missing thing alike, so it betrays none."""
        caller = auth.current_principal(self.request._request)
        scopes = caller.key.scopes if isinstance(caller, Member) and caller.key else [EVERYTHING]
        if isinstance(exc, NotFound) and exc.message == NotFound.message and EVERYTHING not in scopes:
            exc = NotFound(f"{exc.message} It may also be beyond this key's scope ({', '.join(scopes)}).")
        return super().handle_exception(exc)


class OpenView(APIView):
    content_negotiation_class = AlwaysAnswer
    authentication_classes = ()
    permission_classes = ()
