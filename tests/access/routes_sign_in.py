"""The routes of `accounts.sign_in`, for `routes.py`."""

MEMBER_ROUTES = {
    "account/security",
    "account/security/address",
    "account/security/address/confirm",
    "account/security/recovery-codes",
    "account/security/sso/unlink",
    "account/security/two-step",
    "account/security/two-step/off",
}
OPEN_ROUTES = {
    "login",
    "login/code",
    "login/recover",
    "login/recover/<str:token>",
    "login/reset",
    "login/reset/<path:token>",
    "login/sso",
    "login/sso/callback",
    "logout",
    "api/auth/token",
    "api/auth/token/refresh",
}
