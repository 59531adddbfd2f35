"""What the dialog says before someone is let in as a guest."""

from django.template.defaultfilters import pluralize
from django.utils.text import get_text_list

from accounts.principal import Member
from entities.access.rule import Access
from entities.models.comments import Comment
from entities.models.criteria import CriteriaResponse
from entities.models.items import CONVERSATION, DOCUMENT, VIEW

WHOLE_RECORD = "this whole record, with every field"
SHOWN = {
    DOCUMENT: "this document, with its file",
    VIEW: "this view with its filters, and those of its rows that are shared with them",
    CONVERSATION: "this conversation, but for answers drawn from what they cannot read",
}


def what_a_guest_sees(actor: Member, access: Access) -> dict[str, str]:
    item = access.item
    counts = {
        "comment": Comment.objects.filter(actor.in_tenant, entity=item, link=None).count(),
        "response": CriteriaResponse.objects.filter(actor.in_tenant, entity=item).count(),
    }
    earlier = [f"{count} {noun}{pluralize(count)}" for noun, count in counts.items() if count]
    return {
        "see": f"{SHOWN.get(item.type.slug, WHOLE_RECORD)}; its comments and responses; and when it was edited",
        "earlier": get_text_list(list(earlier), "and"),
    }
