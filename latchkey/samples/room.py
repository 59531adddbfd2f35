"""A deal with two bidders, each with a link to a room of their own."""

from django.core.files.base import ContentFile

from accounts.principal import Member
from entities.documents.services import upload_document
from entities.folders.services import create_folder
from latchkey.samples.typesetting import GREY, LEFT, NAVY, WHITE, WIDTH, Booklet
from sharing.links.services import create_link
from sharing.shares.services import share_item

AGREEMENT = """\
This is sample text, and not legal advice.

1. You will use what you read here only to weigh an offer for Falcon Freight.
2. You will show it only to advisers who are bound as you are.
3. You will not approach Falcon Freight's staff or customers without Acme's written consent.
"""
WELCOME = "Welcome to the data room for Falcon Freight. Offers are due on **28 February**. Send yours below."
FOR_BOTH = {
    "Company": {
        "Information memorandum": {
            "The business": "Falcon Freight moves chilled goods between eleven ports and forty inland depots.",
            "The sale": "Its founders are selling all of their shares. The managers intend to stay.",
        },
    },
    "Finance": {
        "Audited accounts": {
            "Results": "Revenue grew by 12% to $48.1m, and operating profit to $5.9m.",
            "Debt": "Net debt is $7.2m, all of it secured on the fleet.",
        },
    },
}
BIDDERS = {
    "Northwind Capital": "You asked about the fleet. Its mean age is 4.2 years, and a fifth is leased.",
    "Osprey Partners": "You asked about customers. The ten largest bring 38% of revenue.",
}


def fill(cast: dict[str, Member]) -> None:
    maya = cast["member@acme"]
    deal = create_folder(actor=maya, title="Project Falcon", visibility="private")
    share_item(actor=maya, item_id=deal.id, user_id=cast["editor@acme"].user_id, role="editor", notify=False)
    for bidder, answer in BIDDERS.items():
        room = create_folder(actor=maya, title=f"Falcon: {bidder}", description=WELCOME, parent_id=deal.id)
        for title, papers in {**FOR_BOTH, "Questions": {"Answers to your questions": {"First round": answer}}}.items():
            part = create_folder(actor=maya, title=title, parent_id=room.id)
            for name, sections in papers.items():
                upload_document(actor=maya, file=_paper(name, sections), parent_id=part.id)
        create_link(actor=maya, item_id=room.id, name=bidder, agreement=AGREEMENT, watermark=True, allow_upload=True)


def _paper(title: str, sections: dict[str, str]) -> ContentFile:
    booklet = Booklet()
    sheet = booklet.new_sheet()
    sheet.box(0, 0, WIDTH, 150, NAVY)
    sheet.text(LEFT, 100, title, 24, WHITE, bold=True)
    sheet.text(LEFT, 800, "Sample data: every company and figure is fictitious", 9, GREY)
    sheet.top = 210
    sheet.sections(sections)
    return ContentFile(booklet.finish(), f"{title}.pdf")
