"""Takes the seconds that a visitor's browser has counted on each page."""

from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from accounts.principal import acting_as
from core.db import fetch_value
from core.errors import invalid
from entities.models.documents import DocumentFile
from sharing.visits.door import Door
from sharing.visits.pages import link_page
from sharing.visits.visiting import Visit

MOST_DIGITS = 6


def ticket_for(visit: Visit, file: DocumentFile) -> str:
    """It names one open of one version, so that nobody can write into another's."""
    pages = max(len(file.page_sizes), 1)
    return _signer(visit.door).sign_object([str(visit.open_id), str(file.id), pages]) if visit.open_id else ""


# The ticket is the secret. It also outlasts the unlocked hour, as the pages on the reader's screen do.
@csrf_exempt
@require_POST
@link_page
def report(request: HttpRequest, door: Door) -> HttpResponse:
    try:
        open_id, file_id, pages = _signer(door).unsign_object(request.POST.get("ticket", ""))
    except signing.BadSignature as error:
        raise invalid("ticket", "Not one that this link gave out.") from error
    seconds = request.POST.get("seconds", "").split(",")
    if len(seconds) != pages or not all(each.isdecimal() and len(each) <= MOST_DIGITS for each in seconds):
        raise invalid("seconds", f"Must be {pages} whole numbers, with commas between.")
    with acting_as(door.principal):
        values = [open_id, file_id, [int(each) for each in seconds], timezone.now()]
        fetch_value("SELECT latchkey.note_reading_time(%s, %s, %s::integer[], %s)", values)
    return HttpResponse(status=204)


def _signer(door: Door) -> signing.Signer:
    return signing.Signer(salt=f"reading time {door.link.id}")
