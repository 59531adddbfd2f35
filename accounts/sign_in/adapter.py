from datetime import datetime
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from accounts.models import User
from accounts.principal import Principal, bind
from accounts.sign_in import events
from core.errors import TooManyAttempts

PASSED_FIRST_STEP = "passed_first_step"
SIGNED_IN_AT = "signed_in_at"


def signed_in_at(request: HttpRequest) -> datetime | None:
    """Of this session. `last_login` would also count a sign-in in another browser."""
    stored = request.session.get(SIGNED_IN_AT)
    return datetime.fromisoformat(stored) if stored else None


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": "That e-mail address and password do not match.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User | None:
        try:
            user: User | None = super().authenticate(request, **credentials)
        except TooManyAttempts as refusal:
            raise ValidationError(refusal.message, code=refusal.code) from refusal
        if user:
            # The rest of signing in reads and updates this person's own account.
            bind(Principal(user_id=user.id))
        return user

    def pre_login(self, request: HttpRequest, user: User, **login: Any) -> Any:
        request.session[PASSED_FIRST_STEP] = str(user.id)
        return super().pre_login(request, user, **login)

    def post_login(self, request: HttpRequest, user: User, **login: Any) -> HttpResponse:
        """Reached only once every step, the code included, has been passed."""
        events.record(user, "sign_in.succeeded", events.origin_of_login(request, login["signal_kwargs"]))
        request.session.pop(PASSED_FIRST_STEP, None)
        request.session[SIGNED_IN_AT] = timezone.now().isoformat()
        response: HttpResponse = super().post_login(request, user, **login)
        return response

    def is_safe_url(self, url: str) -> bool:
        return url_has_allowed_host_and_scheme(url, allowed_hosts={self.request.get_host()})

    def is_ajax(self, request: HttpRequest) -> bool:
        return False

    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """Signing in and out speak for themselves."""
