from sharing.models.exposure import ExpiryReminder
from sharing.models.notifications import Frequency, MailChoice, Notice, NoticeKind, Topic
from sharing.models.requests import AccessRequest, Decision, ShareRequest, Status, WorkspaceRequest
from sharing.models.visits import Acceptance, LinkCode, LinkVisit, ReadingTime

__all__ = [
    "Acceptance",
    "AccessRequest",
    "Decision",
    "ExpiryReminder",
    "Frequency",
    "LinkCode",
    "LinkVisit",
    "MailChoice",
    "Notice",
    "NoticeKind",
    "ReadingTime",
    "ShareRequest",
    "Status",
    "Topic",
    "WorkspaceRequest",
]
