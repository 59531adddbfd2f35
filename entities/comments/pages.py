from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from accounts.principal import Actor
from core.paging import Window
from core.responses import is_htmx
from core.text import clean_text
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.comments import services
from entities.comments.mentions import can_mention, suggestions
from entities.comments.selectors import comments_on, open_comment

NEWEST = Window(size=20)


@dataclass(frozen=True)
class Thread:
    """An item's comments on a page: the item's own, or a link's."""

    actor: Actor
    access: Access
    url: str
    page_url: str

    @classmethod
    def on_item(cls, actor: Actor, access: Access) -> "Thread":
        return cls(actor, access, reverse("comments", args=[access.item.id]), access.item.get_absolute_url())

    @property
    def mentions_url(self) -> str:
        return reverse("mentions", args=[self.access.item.id]) if can_mention(self.actor) else ""

    def context(self, window: Window = NEWEST) -> dict[str, Any]:
        return {"thread": self, "comments": comments_on(self.actor, self.access, window)}

    def list_or_add(self, request: HttpRequest) -> HttpResponse:
        if request.method != "POST":
            return render(request, "comments/rows.html", self.context(Window.of(request)))
        comment = services.add_comment(
            **self._target, body=request.POST.get("body", ""), team_only="team_only" in request.POST
        )
        return self._after_write(request, "comments/row.html", comment=comment)

    def show_or_edit(self, request: HttpRequest, comment_id: UUID) -> HttpResponse:
        if request.method != "POST":
            comment = open_comment(self.actor, self.access, comment_id)
            template = "comments/edit.html" if "edit" in request.GET and comment.can_edit else "comments/row.html"
            return render(request, template, {"thread": self, "comment": comment})
        team_only = "team_only" in request.POST
        # A form that was opened before the comment was kept inside must not open it again.
        is_changed = team_only != ("was_team_only" in request.POST)
        comment = services.edit_comment(
            **self._target,
            comment_id=comment_id,
            body=request.POST.get("body", ""),
            team_only=team_only if is_changed else None,
        )
        return self._after_write(request, "comments/row.html", comment=comment)

    def delete(self, request: HttpRequest, comment_id: UUID) -> HttpResponse:
        services.delete_comment(**self._target, comment_id=comment_id)
        return self._after_write(request, "comments/row.html#deleted", comment_id=comment_id)

    @property
    def _target(self) -> dict[str, Any]:
        return {"actor": self.actor, "item_id": self.access.item.id}

    def _after_write(self, request: HttpRequest, template: str, **context: Any) -> HttpResponse:
        return render(request, template, {"thread": self, **context}) if is_htmx(request) else redirect(self.page_url)


@require_http_methods(["GET", "POST"])
def comments(request: HttpRequest, item_id: UUID) -> HttpResponse:
    return _thread(request, item_id).list_or_add(request)


@require_http_methods(["GET", "POST"])
def comment(request: HttpRequest, item_id: UUID, comment_id: UUID) -> HttpResponse:
    return _thread(request, item_id).show_or_edit(request, comment_id)


@require_POST
def comment_delete(request: HttpRequest, item_id: UUID, comment_id: UUID) -> HttpResponse:
    return _thread(request, item_id).delete(request, comment_id)


@require_safe
def mentions(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor, typed = require_sign_in(request), clean_text("q", request.GET.get("q", "")[:100], most=100)
    found = suggestions(actor, open_item(actor, item_id), typed)
    return render(request, "comments/mentions.html", {"suggestions": found})


def _thread(request: HttpRequest, item_id: UUID) -> Thread:
    actor = require_sign_in(request)
    return Thread.on_item(actor, open_item(actor, item_id))
