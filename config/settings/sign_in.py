import os
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from core.addresses import normalised_domain
from core.web_addresses import is_protected
from latchkey import environment


def read_oidc(given: Mapping[str, str]) -> dict[str, Any] | None:
    required = ("OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET")
    if not any(given.get(name) for name in (*required, "OIDC_NAME", "OIDC_TRUSTED_DOMAINS")):
        return None
    if missing := [name for name in required if not given.get(name)]:
        raise ImproperlyConfigured(f"Single sign-on also needs {' and '.join(missing)}.")
    issuer = given["OIDC_ISSUER"].rstrip("/")
    # The ID token is believed because of the connection that it came over.
    if not is_protected(issuer):
        raise ImproperlyConfigured(f"OIDC_ISSUER must look like https://id.example.com, not {issuer!r}.")
    domains = given.get("OIDC_TRUSTED_DOMAINS", "").replace(",", " ").split()
    if any("@" in domain or "*" in domain for domain in domains):
        raise ImproperlyConfigured("OIDC_TRUSTED_DOMAINS must list whole domains, like example.com,example.org.")
    trusts_unverified = given.get("OIDC_TRUST_UNVERIFIED") or "0"
    if trusts_unverified not in ("0", "1"):
        raise ImproperlyConfigured(f"OIDC_TRUST_UNVERIFIED must be 0 or 1, not {trusts_unverified!r}.")
    if trusts_unverified == "1" and not domains:
        raise ImproperlyConfigured("OIDC_TRUST_UNVERIFIED applies only to OIDC_TRUSTED_DOMAINS, which lists none.")
    return {
        "issuer": issuer,
        "client_id": given["OIDC_CLIENT_ID"],
        "secret": given["OIDC_CLIENT_SECRET"],
        "name": given.get("OIDC_NAME") or "single sign-on",
        "trusted_domains": [normalised_domain(domain) for domain in domains],
        "trusts_unverified": trusts_unverified == "1",
    }


SIGN_IN_APPS = ["allauth", "allauth.account", "allauth.mfa", "allauth.socialaccount"]

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["accounts.sign_in.backend.EmailBackend", "entities.access.backend.ItemBackend"]
PASSWORD_HASHERS = ["core.passwords.BoundedArgon2"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
SESSION_ENGINE = "accounts.sign_in.sessions"
LOGIN_URL = "/login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = LOGIN_URL
ACCOUNT_ADAPTER = "accounts.sign_in.adapter.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_SESSION_REMEMBER = True
# The backend limits failed sign-ins itself, across processes and for every way of signing in.
ACCOUNT_RATE_LIMITS = {"login": None, "login_failed": None}
PASSWORD_RESET_TIMEOUT = 3600
MFA_ADAPTER = "accounts.sign_in.two_step.EncryptingAdapter"
MFA_TOTP_ISSUER = "Latchkey"
MFA_RECOVERY_CODE_DIGITS = 10
OIDC = read_oidc(os.environ)
SOCIALACCOUNT_ADAPTER = "accounts.sign_in.sso.SocialAdapter"
SOCIALACCOUNT_STORE_TOKENS = False
SIMPLE_JWT = {
    "SIGNING_KEY": environment.derived_secret("jwt"),
    "ACCESS_TOKEN_LIFETIME": timedelta(minutes=15),
    "REFRESH_TOKEN_LIFETIME": timedelta(days=14),
}
