from datetime import timedelta
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict, StreamingHttpResponse
from django.urls import URLPattern

from accounts.auth import require_admin
from accounts.log import selectors
from accounts.models import AuditEvent
from accounts.picker import NOT_CHOSEN, Option, Picker
from accounts.principal import Member
from core.errors import Invalid
from latchkey.administration import entries
from latchkey.administration.forms import Day, start_of
from latchkey.administration.section import Section


class LogFilters(forms.Form):
    person = forms.UUIDField(required=False, widget=Picker("Anyone"), error_messages=NOT_CHOSEN)
    kind = forms.CharField(required=False, widget=forms.Select)
    since = Day(required=False, label="From (UTC)")
    until = Day(required=False, label="To (UTC)")
    item = forms.UUIDField(required=False, widget=forms.HiddenInput)
    about = forms.UUIDField(required=False, widget=forms.HiddenInput)

    def offer_what_occurs(self, actor: Member) -> None:
        """From the log itself, so that people who have left are there too."""
        kinds = {action.partition(".")[0] for action in selectors.actions_in_log(actor)}
        people = sorted(selectors.people_in_log(actor), key=lambda person: person[1].casefold())
        named_kinds = sorted(((kind, entries.in_words(kind)) for kind in kinds), key=lambda each: each[1])
        self.fields["kind"].widget.choices = [("", "Everything"), *named_kinds]
        self.fields["person"].widget.others = [Option(*person) for person in people]

    def events(self, actor: Member) -> QuerySet[AuditEvent]:
        if not self.is_valid():
            return selectors.audit_events(actor).none()
        chosen, query = self.cleaned_data, QueryDict(mutable=True)
        until = start_of(chosen["until"])
        wanted: dict[str, Any] = {
            "action": chosen["kind"],
            "actorId": chosen["person"],
            "entityId": chosen["item"],
            "since": start_of(chosen["since"]),
            "until": until and until + timedelta(days=1, microseconds=-1),
        }
        query.update({name: str(value) for name, value in wanted.items() if value})
        events = selectors.matching_events(actor, query)
        return events.filter(entries.about(chosen["about"])) if chosen["about"] else events


class AuditLog(Section):
    slug, title, icon = "audit", "Audit log", "scroll-text"
    summary = "Who did what, and when. Items appear by their id, never by their title."
    when_empty = "Changes appear here as people make them."
    list_display = entries.COLUMNS
    ordering = ("-created_at", "-id")
    change_list_template = "admin/log.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[AuditEvent]:
        return LogFilters(request.GET).events(require_admin(request))

    def filter_form(self, request: HttpRequest) -> LogFilters:
        filters = LogFilters(request.GET)
        filters.offer_what_occurs(require_admin(request))
        return filters

    def row_urls(self) -> list[URLPattern]:
        return [self.route("export/", "export", self.export_view)]

    def export_view(self, request: HttpRequest) -> StreamingHttpResponse:
        filters = LogFilters(request.GET)
        if not filters.is_valid():
            raise Invalid(fields={name: list(map(str, errors)) for name, errors in filters.errors.items()})
        return selectors.as_csv(filters.events(require_admin(request)))
