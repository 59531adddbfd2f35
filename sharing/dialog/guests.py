"""What the dialog says before someone is let in as a guest."""

from django.template.defaultfilters import pluralize
from django.utils.text import get_text_list

from accounts.principal import Member
from entities.access.rule import Access
from entities.models.comments import Comment
from entities.models.criteria import CriteriaResponse


def what_a_guest_sees(actor: Member, access: Access) -> dict[str, str]:
    item = access.item
    counts = {
        "comment": Comment.objects.filter(actor.in_tenant, entity=item, link=None, team_only=False).count(),
        "response": CriteriaResponse.objects.filter(actor.in_tenant, entity=item).count(),
    }
    earlier = [f"{count} {noun}{pluralize(count)}" for noun, count in counts.items() if count]
    versions = ". Editors also see its earlier versions" if item.kind.keeps_versions else ""
    return {
        "see": f"{item.kind.shown_to_guests}; its comments and responses; and when it was edited{versions}",
        "earlier": get_text_list(list(earlier), "and"),
    }
