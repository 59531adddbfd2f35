"""A sample saved view and a sample form."""

from accounts.principal import Member
from entities.saved_views.services import create_view
from sharing.shares.services import share_item
from sharing.visibility import set_visibility


def fill(cast: dict[str, Member]) -> None:
    maya = cast["member@acme"]
    pipeline = {
        "type": "opportunity",
        "filters": {"score": {"min": 60}},
        "sort": "-value",
        "columns": ["stage", "value", "score", "owner"],
    }
    view = create_view(actor=maya, name="Strongest opportunities", payload=pipeline)
    set_visibility(actor=maya, item_id=view.id, visibility="tenant")
    enquiry = {"type": "opportunity", "filters": {"mine": True}, "columns": ["value", "decision_date"], "form": True}
    form = create_view(actor=maya, name="New enquiry", payload=enquiry)
    share_item(actor=maya, item_id=form.id, user_id=cast["member2@acme"].user_id, role="viewer", notify=False)
