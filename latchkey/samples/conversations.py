"""A conversation with an approved link and a guest's follow-up. No model is connected, so answers are quotations."""

from django.core.files.base import ContentFile

from accounts.models import Workspace
from accounts.principal import Member
from assistant.conversations import follow_ups
from assistant.conversations.services import ask, create_conversation
from entities.documents.reader import Reading
from entities.documents.services import keep_reading, upload_document
from sharing.approvals.review import approve
from sharing.approvals.services import ask_for_link
from sharing.visits.door import Door

DOCUMENTS = {
    "Dock lease summary": "The lease on the east dock expires on 30 June 2028. Renewal takes nine months' notice.",
    "Mezzanine quotation": "A steel mezzanine would cost €184,000. Installation takes seven weekends.",
}


def fill(cast: dict[str, Member]) -> None:
    maya, admin = cast["member@acme"], cast["admin@acme"]
    workspace = Workspace.objects.get(tenant_id=maya.tenant_id, name="Harbourline")
    for title, text in DOCUMENTS.items():
        file = ContentFile(text.encode(), f"{title}.txt")
        document = upload_document(actor=maya, file=file, workspace_id=workspace.id)
        keep_reading(actor=maya, item_id=document.id, reading=Reading(text))

    item = create_conversation(actor=maya, title="Before the Harbourline board meeting", workspace_id=workspace.id)
    ask(actor=maya, item_id=item.id, content="When does the lease expire?")
    request = ask_for_link(actor=maya, item_id=item.id, name="Harbourline's board", message="They meet on Thursday.")
    if link := approve(actor=admin, request_id=request.id).link:
        door = Door.at(link.token)
        follow_ups.ask(door, follow_ups.Visitor.new(door), "How long would installation take?")
