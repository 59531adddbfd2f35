from functools import cache, partial
from typing import Any

from django.http import HttpRequest

from accounts.auth import current_principal
from accounts.principal import Member
from sharing.access_requests.services import pending_requests
from sharing.approvals.proposals import awaiting_answer
from sharing.approvals.review import pending_count
from sharing.approvals.services import DECIDE
from sharing.notifications.selectors import MOST_COUNTED, unread_count
from sharing.workspace_requests import services as workspace_requests


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Counts for the sidebar. Each query runs only if a page draws it."""
    principal = current_principal(request)
    if not isinstance(principal, Member):
        return {}
    return {
        "waiting": {
            "access_requests": cache(partial(_requests_waiting, principal)),
            "notifications": partial(_unread, principal),
            "decides": principal.has(DECIDE),
            "share_requests": partial(pending_count, principal),
        }
    }


def _requests_waiting(person: Member) -> int:
    """All that the page of requests lists, in one query."""
    others = (awaiting_answer(person).values("id"), workspace_requests.pending_requests(person).values("id"))
    return pending_requests(person).values("id").union(*others, all=True).count()


def _unread(person: Member) -> str:
    count = unread_count(person)
    return f"{MOST_COUNTED - 1}+" if count >= MOST_COUNTED else str(count or "")
