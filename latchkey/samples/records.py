"""The sample records, made through the ordinary services so that each has its history."""

from datetime import timedelta
from typing import Any

from accounts.principal import Member
from entities.types.services import create_type
from sharing.items.services import create_item
from sharing.shares.services import share_item

OPPORTUNITY: list[dict[str, Any]] = [
    {"key": "stage", "label": "Stage", "kind": "text", "public": True},
    {"key": "value", "label": "Value", "kind": "money", "currency": "EUR"},
    {"key": "decision_date", "label": "Decision date", "kind": "date", "public": True},
    {"key": "priority", "label": "Priority", "kind": "choice", "choices": ["High", "Medium", "Low"]},
    {"key": "nda_signed", "label": "NDA signed", "kind": "boolean"},
    {"key": "notes", "label": "Notes", "kind": "text"},
]
COMPANY: list[dict[str, Any]] = [
    {"key": "industry", "label": "Industry", "kind": "text", "public": True},
    {"key": "employees", "label": "Employees", "kind": "number", "public": True},
    {"key": "homepage", "label": "Homepage", "kind": "url", "public": True},
    {"key": "background", "label": "Background", "kind": "long_text"},
]

PROPOSAL = """\
Harbourline runs three cold-storage sites and turns away about one order in ten during the summer peak. \
We propose to find that capacity in the buildings it already has, before it commits to a fourth.

## What we will do

1. **Measure.** Two weeks on site, following pallets from gate to rack.
2. **Model.** Test slotting and shift patterns against last year's orders.
3. **Pilot.** Run the best plan in one aisle at Rotterdam, then roll it out.

## Timeline

| Phase | Weeks | Result |
|---|---|---|
| Measure | 1 to 2 | A baseline for each site |
| Model | 3 to 6 | Three costed options |
| Pilot | 7 to 12 | A go or no-go decision |

> This is sample data. The company and its figures are made up.
"""

DUE_DILIGENCE = """\
A buy-side review of Juniper Foods, in time for the board's spring meeting.

## What we will check

1. **Accounts.** Three years of results, and the forecast.
2. **Contracts.** The twenty largest customers and suppliers.
3. **Leases.** Both plants and the head office.
"""

COMPANIES = [
    ("Harbourline Logistics", "Cold-chain logistics", 640, "harbourline"),
    ("Fernhill Dairy", "Food and drink", 210, "fernhill"),
    ("Tidewater Clinics", "Healthcare", 1450, "tidewater"),
    ("Kōyō Precision 光洋精密", "Machine tools", 380, "koyo"),
]

# Owner, title, visibility, stage, value, score, summary.
OPPORTUNITIES = [
    (
        "editor",
        "Tidewater scheduling review",
        "tenant",
        "Won",
        96_000,
        91,
        "Cut waiting times at twelve clinics.",
    ),
    (
        "member2",
        "Kōyō European launch",
        "tenant",
        "Qualified",
        240_000,
        58,
        "Choose a first market and a partner.",
    ),
    (
        "owner",
        "Board paper: next year's fees",
        "private",
        "Draft",
        None,
        None,
        "Options for the spring meeting.",
    ),
    (
        "member2",
        "Fernhill supplier audit",
        "shared",
        "Discovery",
        45_000,
        64,
        "Check the ten largest contracts.",
    ),
    ("member", "Ideas for the Nordic pitch", "private", "Idea", None, 35, "Rough notes, not ready to show."),
    ("member", "Project Juniper due diligence", "shared", "Negotiation", 310_000, 77, DUE_DILIGENCE),
]


def fill(cast: dict[str, Member]) -> None:
    for owner in (cast["owner@acme"], cast["owner@globex"]):
        create_type(actor=owner, slug="opportunity", name="Opportunity", fields=OPPORTUNITY)
        create_type(actor=owner, slug="company", name="Company", fields=COMPANY)
    create_item(actor=cast["owner@globex"], type="opportunity", title="Globex plant retrofit", score=70)
    for title, industry, employees, host in COMPANIES:
        fields = {"industry": industry, "employees": employees, "homepage": f"https://{host}.example"}
        create_item(actor=cast["editor@acme"], type="company", title=title, fields=fields)

    made = {
        title: create_item(
            actor=cast[f"{owner}@acme"],
            type="opportunity",
            title=title,
            visibility=visibility,
            description=summary,
            score=score,
            fields={"stage": stage, "value": value},
        )
        for owner, title, visibility, stage, value, score, summary in OPPORTUNITIES
    }
    maya, marco = cast["member@acme"], cast["member2@acme"]
    audit, juniper = made["Fernhill supplier audit"].id, made["Project Juniper due diligence"].id
    share_item(actor=marco, item_id=audit, user_id=maya.user_id, role="editor")
    share_item(actor=maya, item_id=juniper, user_id=cast["editor@acme"].user_id, role="editor")
    share_item(actor=maya, item_id=juniper, user_id=marco.user_id, role="commenter")
    month = maya.now + timedelta(days=30)
    share_item(actor=maya, item_id=juniper, user_id=cast["guest@acme"].user_id, role="viewer", expires_at=month)
    create_item(
        actor=maya,
        type="opportunity",
        title="Harbourline warehouse capacity study",
        visibility="public",
        description=PROPOSAL,
        score=82,
        fields={
            "stage": "Proposal",
            "value": 185_000,
            "decision_date": month.date().isoformat(),
            "priority": "High",
            "nda_signed": True,
            "notes": "They are also talking to one other firm. Hold the price.",
        },
    )
