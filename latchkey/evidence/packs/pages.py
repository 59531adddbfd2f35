from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from core.responses import go_to, is_htmx
from entities.access.selectors import open_item
from latchkey.evidence.models import Pack
from latchkey.evidence.packs import services
from latchkey.evidence.packs.contents import contents_of
from latchkey.evidence.sealing.signing import signing_keys


@require_http_methods(["GET", "HEAD", "POST"])
def evidence(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    if request.method == "POST":
        sent = services.send_or_start_pack(actor=actor, item_id=item_id, with_files="files" in request.POST)
        return sent or go_to(request, request.path)
    access, items = open_item(actor, item_id, "manage"), contents_of(actor, item_id)
    context = {
        "item": access.item,
        "inside": len(items) - 1,
        "of_others": sum(not item.is_owned for item in items),
        "size_of_files": services.size_of_files(items),
        "is_large": services.is_large(items, with_files=False),
        "pack": services.own_packs(actor).filter(entity_id=item_id).first(),
        "keys": signing_keys()[-1:],
    }
    return render(request, "evidence/page.html", context)


@require_safe
def progress(request: HttpRequest, pack_id: UUID) -> HttpResponse:
    pack = services.open_pack(require_sign_in(request), pack_id)
    if pack.state == Pack.State.WORKING and is_htmx(request):
        return render(request, "evidence/page.html#progress", {"pack": pack})
    return go_to(request, reverse("evidence", args=[pack.entity_id]))


@require_safe
def download(request: HttpRequest, pack_id: UUID) -> HttpResponseBase:
    return services.download_pack(require_sign_in(request), pack_id)


@require_POST
def discard(request: HttpRequest, pack_id: UUID) -> HttpResponse:
    pack = services.discard_pack(actor=require_sign_in(request), pack_id=pack_id)
    messages.success(request, "The pack was discarded.")
    return go_to(request, reverse("evidence", args=[pack.entity_id]))
