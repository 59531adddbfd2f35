from sharing.models.exposure import ExpiryReminder
from sharing.models.requests import AccessRequest, Decision, ShareRequest, Status
from sharing.models.visits import LinkCode, LinkVisit, ReadingTime

__all__ = [
    "AccessRequest",
    "Decision",
    "ExpiryReminder",
    "LinkCode",
    "LinkVisit",
    "ReadingTime",
    "ShareRequest",
    "Status",
]
