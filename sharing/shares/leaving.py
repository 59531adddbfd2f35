"""Giving up a share that one was given."""

from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import audit
from accounts.auth import require_sign_in
from accounts.models.base import unexpired
from accounts.principal import Member, service
from core.errors import Conflict, Forbidden
from core.responses import go_to
from entities.access.api import ItemActionView
from entities.access.loading import load_readable
from entities.access.selectors import open_item
from entities.models import Entity, UserGrant

SCOPE = "entities.own.share"
NOT_DIRECT = "This is not shared with you by name. You reach it through a team, a folder, your role, or as its owner."


def own_share(actor: Member, item: Entity) -> UserGrant | None:
    own: QuerySet[UserGrant] = UserGrant.objects.filter(unexpired(actor.now), content_object=item, user=actor.user)
    return own.first()


@service
def leave_share(*, actor: Member, item_id: UUID) -> None:
    share = own_share(actor, open_item(actor, item_id).item)
    if not actor.within_limit(SCOPE):
        actor.blame_key(lambda wider: wider.within_limit(SCOPE))
        raise Forbidden("Leaving a share takes a key that may share.")
    if share is None:
        raise Conflict(NOT_DIRECT)
    subject = {"name": actor.user.display_name, "userId": actor.user_id, "email": actor.user.email}
    before = {"role": share.role, "expiresAt": share.expires_at}
    audit.record(actor, "share.removed", entity_id=item_id, subject=subject, before=before, after={"left": True})
    share.delete()


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    item = open_item(actor, item_id).item
    if request.method != "POST":
        context = {"item": item, "share": own_share(actor, item), "not_direct": NOT_DIRECT}
        return render(request, "dialog/leave.html", context)
    leave_share(actor=actor, item_id=item_id)
    if load_readable(actor, [item_id]):
        messages.success(
            request, "Your share has ended. You can still open this through a team, a folder or your role."
        )
        return go_to(request, item.get_absolute_url())
    messages.success(request, f"You left “{item.title}”.")
    return go_to(request, reverse("home"))


class LeaveView(ItemActionView):
    action = "read"

    @extend_schema(summary="Give up your own share of an item", request=None, responses={204: None})
    def post(self, request: Request, item_id: UUID) -> Response:
        leave_share(actor=self.actor, item_id=item_id)
        return Response(status=204)
