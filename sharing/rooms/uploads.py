"""Files that a link's visitors send into its folder. The link's maker owns them, and no other outsider sees them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.urls import resolve
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from accounts import audit, people
from accounts.brand.letterhead import letterhead_of
from accounts.middleware import View, with_preparation
from accounts.principal import Member, Principal, acting_as, member_with_id
from core import mail
from core.db import fetch_value, release_connection
from core.errors import Conflict, Forbidden, Problem, TooLarge, TooManyAttempts, invalid
from core.ratelimit import Limit
from core.text import clean_line
from entities.access.selectors import open_item
from entities.documents.receiving import receive, stored_first
from entities.documents.services import can_upload, upload_document
from entities.models import Entity, Link
from sharing.models import LinkVisit, NoticeKind
from sharing.notices import item_path
from sharing.notifications.events import Event
from sharing.visits import visiting
from sharing.visits.callers import door_for
from sharing.visits.door import Door
from sharing.visits.pages import link_page
from sharing.visits.unlocking import PROOF_COOKIE

NOTICES = Limit("upload notice", 1, timedelta(minutes=15))


class Receipt(NamedTuple):
    name: str
    size: int


def most_bytes(link: Link) -> int:
    return min(link.most_upload_mb * 2**20, settings.DOCUMENT_MAX_SIZE)


def left(*, is_taking_one: bool = False) -> int:
    return max(int(fetch_value("SELECT latchkey.uploads_left(%s)", [is_taking_one])), 0)


def require_open(door: Door, *, is_taking_one: bool = False) -> None:
    visit = visiting.enter(door)
    if not door.link.allow_upload:
        raise Forbidden("This link takes no files.")
    with acting_as(visit.principal):
        if not left(is_taking_one=is_taking_one):
            raise Conflict(f"This link has taken all the files that it may: {door.link.most_uploads:,}.")


@transaction.atomic
def upload(door: Door, *, file: File, name: str = "") -> Receipt:
    require_open(door, is_taking_one=True)
    if file.size > most_bytes(door.link):
        raise TooLarge(fields={"file": [f"The file is larger than the limit of {most_bytes(door.link) // 2**20} MB."]})
    name = clean_line("name", name, most=100) if name.strip() or not door.known_as else door.name
    door = replace(door, name=name)
    sender = f"{name} ({door.proven_email})" if name and door.proven_email else door.known_as
    maker = member_with_id(door.link.maker_id, door.link.tenant_id)
    with acting_as(maker or Principal()):
        folder = open_item(maker, door.link.entity_id).item if maker else None
        if not (maker and folder and can_upload(maker, folder.workspace_id)):
            raise Forbidden("This link cannot take files at present. Tell the person who sent it.")
        item = upload_document(actor=maker, file=file, parent_id=folder.id, held_back=True, sender=sender)
        audit.record(maker, "upload.received", entity_id=item.id, subject={"name": sender, "linkId": door.link.id})
        _tell(maker, folder, item, sender, door)
    with acting_as(door.principal):
        visiting.count(replace(door, inner_id=item.id), LinkVisit.Kind.UPLOAD)
    return Receipt(receive(file).name, file.size)


def _tell(maker: Member, folder: Entity, item: Entity, sender: str, door: Door) -> None:
    link = door.link
    event = Event(maker, NoticeKind.UPLOAD, [folder.id], item.id, name=sender)
    told = people.active_members(maker).filter(user_id__in=[maker.user_id, folder.owner_id])
    try:
        NOTICES.spend(f"{link.id} {door.proven_email or door.client_address}")
    except TooManyAttempts:
        for person in told:
            event.tell_without_mail(person.user.email)
    else:
        paragraphs = [
            f"{sender} sent “{item.title}” to “{folder.title}”, through the link “{link.name}”.",
            f"Colleagues who can open the folder see it. No other outsider does, until {maker.user} shows it to them.",
            "If they send more in the next 15 minutes, you get no further mail.",
        ]
        button = mail.Button("Open the folder", item_path(maker, folder))
        for person in told:
            subject = f"{sender} sent a file to “{folder.title}”"
            event.tell(person.user.email, subject, paragraphs, button, letterhead=letterhead_of(maker.tenant_id))


def receives_upload(view: View) -> View:
    return with_preparation(view, _stored_if_welcome)


@contextmanager
def _stored_if_welcome(request: HttpRequest, is_member: bool) -> Iterator[None]:
    """Nothing reaches the disk unless the link would take it."""
    proof = request.headers.get("X-Share-Proof") or request.COOKIES.get(PROOF_COOKIE, "")
    most = 0
    with suppress(Problem), acting_as(Principal()):  # the view meets it again
        door = door_for(request, resolve(request.path_info).kwargs["token"], proof)
        require_open(door)
        most = most_bytes(door.link)
    release_connection()
    with stored_first(request, bool(most), most):
        yield


# A link's cookies are not sent from other sites, and its address is itself the secret.
@csrf_exempt
@require_POST
@link_page
def from_page(request: HttpRequest, door: Door) -> HttpResponseBase:
    require_open(door)
    if len(files := request.FILES.getlist("file")) != 1:
        raise invalid("file", "Send one file at a time.")
    return JsonResponse(upload(door, file=files[0], name=request.POST.get("name", ""))._asdict(), status=201)
