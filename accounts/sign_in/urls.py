from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts.sign_in import address_pages, api, pages, recovery_pages, security, sso

urlpatterns = [
    path("login", pages.LoginView.as_view(), name="account_login"),
    path("login/code", pages.second_step, name="mfa_authenticate"),
    path("login/recover", recovery_pages.ask, name="ask-recovery"),
    path("login/recover/<str:token>", recovery_pages.finish, name="finish-recovery"),
    path("login/reset", pages.forgot_password, name="forgot-password"),
    path("login/reset/<path:token>", pages.reset_password, name="reset-password"),
    path("login/sso", sso.start, name="sso"),
    path("login/sso/callback", sso.callback, name="sso-callback"),
    path("logout", LogoutView.as_view(), name="account_logout"),
    path("account/security", security.overview, name="security"),
    path("account/security/address", address_pages.change_address, name="change-address"),
    path("account/security/address/confirm", address_pages.confirm_address, name="confirm-address"),
    path("account/security/sso/unlink", security.unlink_sso, name="unlink-sso"),
    path("account/security/two-step", security.turn_on, name="two-step-on"),
    path("account/security/two-step/off", security.turn_off, name="two-step-off"),
    path("account/security/recovery-codes", security.renew_codes, name="recovery-codes"),
    path("api/auth/token", api.TokenView.as_view(), name="api-auth-token"),
    path("api/auth/token/refresh", api.RefreshView.as_view(), name="api-auth-token-refresh"),
]
