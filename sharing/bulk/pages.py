from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST

from accounts import people
from accounts.auth import require_sign_in
from accounts.picker import Option, PersonField, Picker, suggestions
from accounts.principal import Member
from core.address_lists import split_addresses
from core.errors import invalid
from core.keep import KEEP
from entities.models import Entity, ShareRole, Visibility
from sharing.bulk.services import CHANGES
from sharing.bulk.steps import LastDay, Terms, run_steps, selection_of, terms_sent


class GranteeTerms(Terms):
    who = PersonField(label="Person or team", required=False, widget=Picker("Type a name", method="post"))
    email = forms.CharField(label="Or an e-mail address", required=False, max_length=1_000)
    rotate_links = forms.BooleanField(required=False, label="Give those links new addresses")

    def offer_people(self, actor: Member) -> None:
        picker = self.fields["who"].widget
        picker.members = people.active_members(actor).exclude(user_id=actor.user_id)
        picker.others = [Option(team.id, team.name, is_team=True) for team in people.teams(actor).order_by("name")]

    def options(self) -> dict[str, Any]:
        who, email = self.cleaned_data["who"], self.cleaned_data["email"]
        if bool(who) == bool(email):
            raise invalid("who", "Either choose a person or team, or type an address.")
        if len(addresses := split_addresses(email)) > 1:
            raise invalid("email", "Type one address. For several people, use a team.")
        kind = "team_id" if who and self.fields["who"].widget.option(who).is_team else "user_id"
        grantee = {kind: who} if who else {"email": "".join(addresses)}
        return {**grantee, "rotate_links": self.cleaned_data["rotate_links"]}


class Share(GranteeTerms):
    title, verb = "Share", "Share"
    explanation = "Each person gets one mail. Where they already have a higher role, they keep it."
    role = forms.ChoiceField(choices=ShareRole.choices)
    expires_at = LastDay(label="Last day (optional)", required=False)
    lower = forms.BooleanField(required=False, label="Lower a higher role too")

    def options(self) -> dict[str, Any]:
        values = self.cleaned_data
        terms = {"role": values["role"], "expires_at": values["expires_at"] or KEEP, "keep_higher": not values["lower"]}
        return {**super().options(), **terms}


class Unshare(GranteeTerms):
    title, verb, is_dangerous = "Stop sharing", "Stop sharing", True
    explanation = "This removes their share. They keep any access that comes through a team, a link or visibility."


class ChangeVisibility(Terms):
    title, verb = "Change visibility", "Change visibility"
    explanation = (
        "Private ends every link, and every share but an owner\u2019s. Team opens an item to the whole organisation, "
        "and Public also to anyone with its link. Leaving Public ends that link for good."
    )
    visibility = forms.ChoiceField(choices=Visibility.choices)


class Delete(Terms):
    title, verb, is_dangerous = "Delete", "Delete", True
    explanation = "Everyone loses them at once, and their links end for good. Owners can restore them for 30 days."


TERMS: dict[str, type[Terms]] = {"share": Share, "unshare": Unshare, "visibility": ChangeVisibility, "delete": Delete}


@require_POST
def change_items(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    action, ids = selection_of(request, TERMS)
    form = terms_sent(request, TERMS[action])
    if isinstance(form, GranteeTerms):
        form.offer_people(actor)
    if answer := suggestions(request, form):
        return answer
    titles = dict(Entity.objects.visible_to(actor).filter(id__in=ids).values_list("id", "title"))
    return run_steps(request, form, ids, titles, partial(CHANGES[action], actor=actor))
