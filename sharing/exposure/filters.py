"""Narrowing and ordering the report. Neither looks at a title, which the reader may not be allowed to know."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.db import connection
from django.http import HttpRequest

from accounts.principal import Member
from core.db import fetch_rows
from core.errors import Invalid
from core.paging import Page, Span
from sharing.exposure.report import KINDS, WayOut, name_rows, report_query

FLAGS = {
    "": ("All live", "status = 'live'"),
    "neverExpires": ("Never expires", "status = 'live' AND expires_at IS NULL"),
    "unused": ("Unused for 90 days", "status = 'live' AND is_unused"),
    "suspended": ("Suspended links", "status = 'suspended'"),
    "paused": ("Paused links", "status = 'paused'"),
}
ORDERS = {
    "owner": "latchkey.lower_case(coalesce(owner_name, ''))",
    "createdAt": "created_at",
    "expiresAt": "coalesce(expires_at, 'infinity')",
    "lastUsedAt": "coalesce(last_used_at, '-infinity')",
}
MATCHING = """
WITH matching AS (
    SELECT * FROM ({report}) report
    WHERE %s IN ('', kind) AND strpos(latchkey.lower_case(who || ' ' || through), latchkey.lower_case(%s)) > 0
)"""
ROWS = "SELECT * FROM matching WHERE {flag} ORDER BY {order}"
# The totals come on every row, and alone if there is none.
PAGE = """
SELECT totals, page.* FROM (SELECT ARRAY[{totals}] AS totals FROM matching) counted
LEFT JOIN (SELECT * FROM matching WHERE {flag} ORDER BY {order} OFFSET %s LIMIT %s) page ON true ORDER BY {order}
"""
ROWS_A_BATCH = 1000


class Choice(forms.ChoiceField):
    def __init__(self, values: list[str]) -> None:
        hint = f"One of: {', '.join(filter(None, values))}."
        choices = [(each, each) for each in values]
        super().__init__(choices=choices, required=False, help_text=hint, error_messages={"invalid_choice": hint})


class Filters(forms.Form):
    flag = Choice(list(FLAGS))
    kind = Choice(list(KINDS))
    ownerId = forms.UUIDField(required=False, help_text="The items' primary owner.")
    q = forms.CharField(
        required=False, max_length=254, help_text="Part of an address, team, workspace or link's maker."
    )
    sort = Choice([sign + key for key in ORDERS for sign in ("", "-")])


class Report:
    def __init__(self, actor: Member, request: HttpRequest) -> None:
        actor.require("members.team.read")  # now, since a download cannot refuse once it has begun
        form = Filters(request.GET)
        if not form.is_valid():
            raise Invalid(fields={name: list(map(str, errors)) for name, errors in form.errors.items()})
        self.actor, self.request, self.asked = actor, request, form.cleaned_data
        self.sort: str = self.asked["sort"] or "-createdAt"

    def page(self) -> tuple[Page[WayOut], dict[str, int]]:
        """With the number of rows under each flag."""
        span = Span.of(self.request)
        statement, parameters = self._query(PAGE)
        found = fetch_rows(statement, [*parameters, span.start, span.size + 1])
        page = span.cut([WayOut(*row) for _, *row in found if row[0]])
        name_rows(self.actor, page.rows)
        return page, dict(zip(FLAGS, found[0][0], strict=True))

    def batches(self) -> Iterator[list[WayOut]]:
        with connection.chunked_cursor() as cursor:
            cursor.execute(*self._query(ROWS))
            while batch := [WayOut(*row) for row in cursor.fetchmany(ROWS_A_BATCH)]:
                name_rows(self.actor, batch)
                yield batch

    def _query(self, template: str) -> tuple[str, list[Any]]:
        report, parameters = report_query(self.actor, self.asked["ownerId"])
        direction = "DESC" if self.sort.startswith("-") else "ASC"
        statement = (MATCHING + template).format(
            report=report,
            flag=FLAGS[self.asked["flag"]][1],
            order=f"{ORDERS[self.sort.lstrip('-')]} {direction}, id {direction}",
            totals=", ".join(f"count(*) FILTER (WHERE {condition})" for _, condition in FLAGS.values()),
        )
        return statement, [*parameters, self.asked["kind"], self.asked["q"]]
