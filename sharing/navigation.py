from functools import cache, partial
from typing import Any

from django.http import HttpRequest

from accounts.auth import current_principal
from accounts.principal import Member
from sharing.access_requests.services import pending_requests
from sharing.approvals.review import pending_count
from sharing.approvals.services import DECIDE
from sharing.notifications.selectors import MOST_COUNTED, unread_count


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Counts for the sidebar. Each query runs only if a page draws it."""
    principal = current_principal(request)
    if not isinstance(principal, Member):
        return {}
    return {
        "waiting": {
            "access_requests": cache(pending_requests(principal).count),
            "notifications": partial(_unread, principal),
            "decides": principal.has(DECIDE),
            "share_requests": partial(pending_count, principal),
        }
    }


def _unread(person: Member) -> str:
    count = unread_count(person)
    return f"{MOST_COUNTED - 1}+" if count >= MOST_COUNTED else str(count or "")
