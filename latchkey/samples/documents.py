import io

import docx
from django.core.files.base import ContentFile

from accounts.principal import Member
from entities.documents.services import upload_document
from latchkey.samples.proposal import proposal_pdf
from sharing.shares.services import share_item

SITE_VISIT = """\
## What we saw

The Harbourline warehouse runs at 91% of its pallet capacity from October to January. Two of the six loading docks
are used for storage, which adds about forty minutes to each delivery.

| Zone | Pallet places | In use |
|---|---|---|
| Ambient | 8,400 | 93% |
| Chilled | 2,100 | 84% |

## Next steps

1. Ask Zoë Lindström for last winter's delivery logs.
2. Price a mezzanine over the packing area.
"""
CALL_NOTES = """\
Call with Fernhill's purchasing team

Their ten largest contracts renew in March. Three have no price cap.
José will send the signed copies by Friday.
"""
TERMS = {
    "Scope": "Acme reviews the seller's accounts, contracts and leases for the last three years.",
    "Fees": "Fees are invoiced monthly and are due within thirty days.",
    "Termination": "Either party may terminate this engagement with sixty days' written notice.",
}


def fill(cast: dict[str, Member]) -> None:
    maya, marco = cast["member@acme"], cast["member2@acme"]
    upload_document(actor=maya, file=ContentFile(SITE_VISIT.encode(), "Harbourline site visit.md"))
    upload_document(actor=marco, file=ContentFile(CALL_NOTES.encode(), "Fernhill call notes.txt"), visibility="private")
    upload_document(actor=maya, file=ContentFile(proposal_pdf(), "Harbourline proposal.pdf"))
    letter = upload_document(actor=maya, file=_engagement_letter(), visibility="private")
    share_item(actor=maya, item_id=letter.id, user_id=cast["guest@acme"].user_id, role="viewer")


def _engagement_letter() -> ContentFile:
    letter, saved = docx.Document(), io.BytesIO()
    for heading, paragraph in TERMS.items():
        letter.add_heading(heading)
        letter.add_paragraph(paragraph)
    letter.save(saved)
    return ContentFile(saved.getvalue(), "Juniper engagement letter.docx")
