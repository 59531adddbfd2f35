"""A page for the organisation and one for the sample workspace."""

from accounts.models import Workspace
from accounts.principal import Member
from entities.custom_pages.services import create_page

HOW_WE_WORK = """\
Every piece of work starts as an [opportunity](/opportunity). Keep its stage current for Monday's meeting.

## Before you share with a client

1. Keep prices and opinions in **Notes**, which no link shows.
2. Make a link for that client alone, and give it an end date.
3. Revoke it when the work is over.

## Bringing in a list

[Import](/import) takes CSV and Excel files, and shows you the columns first.
"""
HARBOURLINE = """\
We are studying three warehouses over twelve weeks.

| Weeks | Work |
|---|---|
| 1 to 4 | Measure each site |
| 5 to 9 | Model the options |
| 10 to 12 | Agree a plan with the board |
"""


def fill(cast: dict[str, Member]) -> None:
    admin = cast["admin@acme"]
    workspace = Workspace.objects.get(admin.in_tenant, name="Harbourline")
    create_page(actor=admin, title="How we work", body=HOW_WE_WORK)
    create_page(actor=admin, title="Harbourline briefing", body=HARBOURLINE, workspace_id=workspace.id)
