"""Django's admin site, entered by role. It has no sign-in, password or autocomplete page of its own."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, include, path
from django.utils.decorators import method_decorator
from django.views.decorators.http import require_safe

from accounts import platform
from accounts.auth import current_principal, has_permission, require_account, require_admin
from accounts.principal import members_of
from latchkey.administration.section import ADMINISTER, Section


class Site(admin.AdminSite):
    def has_permission(self, request: HttpRequest) -> bool:
        return has_permission(request, ADMINISTER) or platform.is_operator(current_principal(request))

    def admin_view(self, view: Callable, cacheable: bool = False) -> Any:
        """Refuses as the rest of the app does, where Django would send people to its own sign-in form."""

        @wraps(view)
        def guarded(request: HttpRequest, **names: Any) -> Any:
            require_account(request)
            if not self.has_permission(request):
                require_admin(request)
            return view(request, **names)

        return guarded

    @property
    def sections(self) -> list[Section]:
        return [each for each in self._registry.values() if isinstance(each, Section)]

    def get_urls(self) -> list[URLPattern | URLResolver]:
        sections = [path(f"{section.slug}/", include(section.urls)) for section in self.sections]
        return [path("", self.admin_view(self.index), name="index"), *sections]

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        """What admin/base.html needs."""
        members = members_of(require_account(request))
        return {
            "sections": [section for section in self.sections if section.has_module_permission(request)],
            "administered": [each.tenant for each in members if ADMINISTER in each.role.permissions],
        }

    @method_decorator(require_safe)
    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> TemplateResponse:
        return TemplateResponse(request, "admin/index.html", {**self.each_context(request), "title": "Administration"})


site = Site(name="admin")
