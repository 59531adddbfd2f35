from sharing.models.exposure import ExpiryReminder
from sharing.models.requests import AccessRequest, Decision, ShareRequest, Status, WorkspaceRequest
from sharing.models.visits import Acceptance, LinkCode, LinkVisit, ReadingTime

__all__ = [
    "Acceptance",
    "AccessRequest",
    "Decision",
    "ExpiryReminder",
    "LinkCode",
    "LinkVisit",
    "ReadingTime",
    "ShareRequest",
    "Status",
    "WorkspaceRequest",
]
