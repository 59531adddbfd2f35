from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from core.paging import Window
from core.responses import is_htmx
from core.text import as_uuid
from entities.access.exposure import exposure_of
from entities.access.selectors import open_item
from sharing.models import Frequency, Topic
from sharing.notifications import services
from sharing.notifications.mentions import share_with_mentioned
from sharing.notifications.selectors import mail_choices, notifications_of
from sharing.notifications.wording import Worded


@require_safe
def notifications(request: HttpRequest) -> HttpResponse:
    actor, only_unread = require_sign_in(request), "unread" in request.GET
    page = notifications_of(actor, Window.of(request), only_unread=only_unread)
    rows = [Worded(actor, each) for each in page.rows]
    context = {"rows": rows, "next_url": page.next_url(request), "only_unread": only_unread}
    return render(request, "notifications/list.html", context)


@require_POST
def read(request: HttpRequest, notification_id: UUID) -> HttpResponse:
    """And, unless htmx asks, goes to what it tells of."""
    actor = require_sign_in(request)
    row = Worded(actor, services.mark_read(actor=actor, notification_id=notification_id))
    return render(request, "notifications/read.html", {"row": row}) if is_htmx(request) else redirect(row.path)


@require_POST
def read_all(request: HttpRequest) -> HttpResponse:
    services.mark_all_read(actor=require_sign_in(request), until=as_uuid(request.POST.get("until", "")))
    return redirect("notifications")


@require_http_methods(["GET", "POST"])
def mail(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    if request.method == "POST":
        services.choose_mail(
            actor=actor, choices={each: request.POST[each] for each in Topic.values if each in request.POST}
        )
        messages.success(request, "Your mail settings are saved.")
        return redirect("notifications")
    chosen = mail_choices(actor)
    topics = [
        (each, chosen[each]) for each in Topic if not (actor.is_outsider and each in (Topic.OPENS, Topic.UPLOADS))
    ]
    return render(request, "notifications/mail.html", {"topics": topics, "frequencies": list(Frequency)})


@require_POST
def share_with(request: HttpRequest, item_id: UUID, comment_id: UUID) -> HttpResponse:
    actor, user_id = require_sign_in(request), as_uuid(request.POST.get("person", ""))
    share = share_with_mentioned(actor=actor, item_id=item_id, comment_id=comment_id, user_id=user_id)
    item = open_item(actor, item_id).item
    return render(
        request, "comments/left_out.html#shared", {"share": share, "item": item, "exposure": exposure_of(item)}
    )
