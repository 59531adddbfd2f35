"""Lists, and the pieces that their cells are made of."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import admin
from django.contrib.admin.templatetags.admin_list import result_headers
from django.contrib.admin.views.main import PAGE_VAR, ChangeList
from django.core.paginator import Paginator
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from accounts.models import User
from core.templatetags.ui import moment


def url_of(model: type[Model], view: str = "changelist", *names: object) -> str:
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=names)


def link(url: str, text: object, note: object = "") -> SafeString:
    return format_html('<a href="{}">{}</a><small>{}</small>', url, text, note)


def link_to(row: Model, note: object = "") -> SafeString:
    return link(url_of(type(row), "change", row.pk), row, note)


def removal(url: str, user: User) -> SafeString:
    return format_html('<a href="{}" aria-label="Remove {}">Remove</a>', url, user)


def name_and_address(user: User) -> str:
    return f"{user} ({user.email})"


def moment_or(value: datetime | None, otherwise: str) -> str:
    return moment(value) if value else otherwise


def badge(text: str, *, is_live: bool) -> SafeString:
    return format_html('<span class="badge{}">{}</span>', " badge-shared" if is_live else "", text.capitalize())


def column(heading: str, cell: Callable[[Any], object], ordering: str | None = None) -> Any:
    # Wrapped, since `display` marks the function that it is given, and one can serve several columns.
    return admin.display(lambda row: cell(row), description=heading, ordering=ordering)


def created(heading: str) -> Any:
    return column(heading, lambda row: moment(row.created_at), "created_at")


class Table:
    """For admin/table.html. Each cell carries its heading, which a phone shows beside it."""

    def __init__(self, headings: Sequence[Any], rows: Iterable[Sequence[object]]) -> None:
        self.headers = [each if isinstance(each, dict) else {"text": each} for each in headings]
        self.rows = [list(zip(self.headers, row, strict=True)) for row in rows]

    @classmethod
    def of(cls, columns: Sequence[Any], rows: Iterable[object], sortable_headers: Iterable[Any] = ()) -> "Table":
        headings = list(sortable_headers) or [each.short_description for each in columns]
        return cls(headings, ([cell(row) for cell in columns] for row in rows))


class NearbyPages(Paginator):
    """Counts only so far past the page asked for, since a log can hold millions."""

    ROWS_AHEAD = 10_000

    def __init__(self, rows: QuerySet, per_page: int, asked_for: str) -> None:
        super().__init__(rows, per_page)
        number = int(asked_for) if asked_for.isdecimal() and len(asked_for) < 9 else 1
        self.rows, self.most = rows, (number - 1) * per_page + self.ROWS_AHEAD

    @cached_property
    def count(self) -> int:
        return self.rows.order_by()[: self.most].count()

    @property
    def is_cut_short(self) -> bool:
        return self.count == self.most


class Listing(ChangeList):
    def get_filters_params(self, params: Any = None) -> dict[str, Any]:
        """Django would read `?tenant=` as a filter, and let `?token_digest__startswith=` spell out a digest."""
        return {}

    def get_results(self, request: HttpRequest) -> None:
        # A page past the end is the last one, and not Django's "database error" page.
        pages = self.model_admin.get_paginator(request, self.queryset, self.list_per_page)
        if self.page_num != 1:
            self.page_num = pages.get_page(self.page_num).number
        super().get_results(request)

    def table(self) -> Table:
        return Table.of(self.list_display, self.result_list, result_headers(self))

    def previous_url(self) -> str:
        return self.get_query_string({PAGE_VAR: self.page_num - 1}) if self.page_num > 1 else ""

    def next_url(self) -> str:
        return self.get_query_string({PAGE_VAR: self.page_num + 1}) if self.page_num < self.paginator.num_pages else ""


def marked(user: User, guests: set[UUID]) -> str:
    return f"{user} (guest)" if user.id in guests else str(user)
