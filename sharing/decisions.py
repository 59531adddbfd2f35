from collections.abc import Sequence

from accounts.principal import Member
from core.text import clean_text
from sharing.models import Status
from sharing.models.requests import Request

MOST_MESSAGE = 2_000


def record_decision(actor: Member, request: Request, status: Status, reply: str, also: Sequence[str] = ()) -> None:
    request.status, request.reply = status, clean_text("message", reply.strip(), most=MOST_MESSAGE)
    request.decided_by_name, request.decided_at = actor.user.display_name, actor.now
    request.save(update_fields=["status", "reply", "decided_by_name", "decided_at", *also])
