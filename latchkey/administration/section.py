"""A ModelAdmin that keeps Django's list, and replaces its forms with actions.

Django's own add, change and delete views save models, collect related rows and write its log, so none is routed.
"""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.views.main import PAGE_VAR
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import URLPattern, path
from django.views.decorators.http import require_http_methods

from accounts.auth import has_permission, require_admin
from accounts.log.selectors import audit_events
from accounts.models import AuditEvent
from accounts.picker import suggestions
from accounts.principal import Member
from core.errors import NotFound, Problem
from core.responses import form_page, go_to
from latchkey.administration import entries
from latchkey.administration.forms import Action
from latchkey.administration.tables import Listing, NearbyPages, Table, url_of

ADMINISTER = "admin.tenant.manage"
READ = ("GET", "HEAD")
READ_AND_WRITE = (*READ, "POST")
MOST_HISTORY = 50


class Section(admin.ModelAdmin):
    slug: str
    title: str
    icon: str
    summary: str
    when_empty = ""
    add_action: type[Action] | None = None
    change_action: type[Action] | None = None
    # By their route under the row's address.
    row_actions: dict[str, type[Action]] = {}
    has_history = True
    row_page = "admin/row.html"

    actions = None
    list_per_page = 50
    list_max_show_all = 0
    show_full_result_count = False
    change_list_template = "admin/list.html"

    def rows(self, actor: Member) -> QuerySet:
        """Of the active tenant alone. Row security also shows people their own rows elsewhere."""
        raise NotImplementedError

    def facts(self, row: Any) -> dict[str, object]:
        return {}

    def row_context(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        return {}

    def filter_form(self, request: HttpRequest) -> forms.Form | None:
        return None

    def subject_id(self, row: Any) -> UUID:
        """What the log calls this row."""
        return UUID(str(row.pk))

    def admit(self, request: HttpRequest) -> None:
        require_admin(request)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return has_permission(request, ADMINISTER)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return self.rows(require_admin(request))

    def get_paginator(
        self, request: HttpRequest, queryset: QuerySet, per_page: int, *args: Any, **kwargs: Any
    ) -> NearbyPages:
        return NearbyPages(queryset, per_page, request.GET.get(PAGE_VAR, ""))

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[Listing]:
        return Listing

    @property
    def url(self) -> str:
        return url_of(self.model)

    @property
    def list_url(self) -> str:
        return self.url

    def add_url(self) -> str:
        return url_of(self.model, "add") if self.add_action else ""

    def add_label(self) -> str:
        return self.add_action.title if self.add_action else ""

    def get_urls(self) -> list[URLPattern]:
        return [self.route("", "changelist", self.list_view), *self.row_urls()]

    def row_urls(self) -> list[URLPattern]:
        row_methods = READ_AND_WRITE if self.change_action else READ
        urls = [self.route("<uuid:row_id>/", "change", self.row_view, row_methods)]
        if self.add_action:
            urls.append(self.action_route("add/", "add", self.add_action))
        if self.has_history:
            urls.append(self.route("<uuid:row_id>/history/", "history", self.entries_view))
        for route, action in self.row_actions.items():
            urls.append(self.action_route(f"<uuid:row_id>/{route}/", action.__name__, action))
        return urls

    def route(self, route: str, name: str, view: Callable, methods: tuple[str, ...] = READ) -> URLPattern:
        def admitted(request: HttpRequest, **names: UUID) -> HttpResponseBase:
            self.admit(request)
            response: HttpResponseBase = require_http_methods(methods)(view)(request, **names)
            return response

        full_name = f"{self.opts.app_label}_{self.opts.model_name}_{name}"
        return path(route, self.admin_site.admin_view(admitted), name=full_name)

    def action_route(self, route: str, name: str, action: type[Action]) -> URLPattern:
        return self.route(route, name, partial(self.action_view, action=action), READ_AND_WRITE)

    def open(self, request: HttpRequest, row_id: UUID) -> Any:
        if row := self.get_queryset(request).filter(id=row_id).first():
            return row
        raise NotFound

    def context(self, request: HttpRequest, **more: Any) -> dict[str, Any]:
        return {**self.admin_site.each_context(request), "section": self, **more}

    def list_view(self, request: HttpRequest) -> HttpResponse:
        filters = self.filter_form(request)
        if filters and (answer := suggestions(request, filters)):
            return answer
        is_narrowed = request.GET.get("q") or (filters and filters.has_changed())
        context = {"section": self, "title": self.title, "filters": filters, "is_narrowed": is_narrowed}
        return self.changelist_view(request, context)

    def row_view(self, request: HttpRequest, row_id: UUID) -> HttpResponse:
        row = self.open(request, row_id)
        buttons = [
            (action.button, url_of(self.model, action.__name__, row_id))
            for action in self.row_actions.values()
            if action.button and not action(request, row).obstacle()
        ]
        if self.has_history:
            buttons.insert(0, ("History", url_of(self.model, "history", row_id)))
        context = self.context(request, title=str(row), facts=self.facts(row), buttons=buttons)
        context |= self.row_context(request, row)
        if self.change_action is None:
            return render(request, self.row_page, context)
        return self.submit(self.change_action(request, row), self.row_page, context, then=request.path)

    def action_view(
        self, request: HttpRequest, action: type[Action], row_id: UUID | None = None, **names: UUID
    ) -> HttpResponse:
        row = self.open(request, row_id) if row_id else None
        form, back = action(request, row, **names), url_of(self.model, "change", row_id) if row else self.list_url
        context = self.context(request, title=form.words(form.title), parent=row, back=back)
        return suggestions(request, form) or self.submit(form, form.page, context, then=back)

    def submit(self, form: Action, page: str, context: dict[str, Any], *, then: str) -> HttpResponse:
        if form.is_valid():
            try:
                # One form may call several services.
                with transaction.atomic():
                    destination = form.perform()
            except Problem as problem:
                form.show(problem)
            else:
                messages.success(form.request, form.words(form.done))
                return go_to(form.request, destination or then)
        return form_page(form.request, page, {**context, "form": form, "explanation": form.words(form.explanation)})

    def entries_view(self, request: HttpRequest, row_id: UUID) -> HttpResponse:
        row = self.open(request, row_id)
        events = audit_events(require_admin(request)).filter(entries.about(self.subject_id(row)))
        newest = events.order_by("-created_at", "-id")[:MOST_HISTORY]
        context = self.context(
            request,
            title="History",
            parent=row,
            back=url_of(self.model, "change", row_id),
            table=Table.of(entries.COLUMNS, newest),
            log_url=f"{url_of(AuditEvent)}?about={self.subject_id(row)}",
        )
        return render(request, "admin/history.html", context)
