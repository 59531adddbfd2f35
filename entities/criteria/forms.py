from functools import partial
from typing import Any

from django import forms

from accounts.principal import Member
from accounts.workspaces.forms import workspace_choice
from core.errors import Problem
from core.forms import ServiceForm
from entities.criteria.scoring import DEFAULT_SCALE, LARGEST, MOST_CRITERIA
from entities.criteria.services import fields_for_ratings
from entities.criteria.sets import MANAGE_SETS
from entities.models import Entity
from entities.models.criteria import CriteriaResponse, CriteriaSet
from entities.records.content import as_text

RATING_PREFIX = "values."


class CriterionForm(forms.Form):
    key = forms.CharField(required=False, widget=forms.HiddenInput)
    label = forms.CharField(max_length=100, label="Criterion")
    weight = forms.IntegerField(min_value=1, max_value=LARGEST, initial=1)
    scale = forms.IntegerField(min_value=1, max_value=LARGEST, initial=DEFAULT_SCALE, label="Rated out of")


CriterionFormSet = forms.formset_factory(CriterionForm, extra=0, min_num=1, can_delete=True, max_num=MOST_CRITERIA)


class SetForm(ServiceForm):
    name = forms.CharField(max_length=100, help_text="Such as Deal qualification.")

    def __init__(self, data: Any, actor: Member, existing: CriteriaSet | None) -> None:
        super().__init__(data, initial={"name": existing.name, "version": existing.version} if existing else None)
        self.rows = CriterionFormSet(data, initial=existing.criteria if existing else None, prefix="criteria")
        if existing:
            self.fields["version"] = forms.IntegerField(widget=forms.HiddenInput)
            return
        self.fields["workspace_id"] = workspace_choice(
            actor,
            partial(actor.has, MANAGE_SETS),
            "The whole organisation",
            label="Applies to",
            help_text="It cannot change later.",
        )

    def is_valid(self) -> bool:
        return all([self.rows.is_valid(), super().is_valid()])

    def definition(self) -> dict[str, Any]:
        kept = [row.cleaned_data for row in self.rows if row.cleaned_data and not row.cleaned_data["DELETE"]]
        return {**self.cleaned_data, "criteria": kept}


class ResponseForm(ServiceForm):
    note = forms.CharField(required=False, label="Note (optional)", widget=forms.Textarea({"rows": 3, "dir": "auto"}))
    set_version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, answered: CriteriaSet, previous: CriteriaResponse | None) -> None:
        super().__init__(data, initial={"set_version": answered.version})
        # An earlier rating is offered again only if it was given on the same scale.
        earlier = {(each["key"], each["scale"]): each["value"] for each in previous.ratings} if previous else {}
        total = sum(each["weight"] for each in answered.criteria)
        for each in answered.criteria:
            self.fields[RATING_PREFIX + each["key"]] = forms.IntegerField(
                label=each["label"],
                min_value=0,
                max_value=each["scale"],
                initial=earlier.get((each["key"], each["scale"])),
                help_text=f"From 0 to {each['scale']}. Counts for {each['weight'] / total:.0%}.",
            )

    def ratings(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(RATING_PREFIX)]

    def submission(self) -> dict[str, Any]:
        data = self.cleaned_data
        values = {each.name.removeprefix(RATING_PREFIX): data[each.name] for each in self.ratings()}
        return {"values": values, "note": data["note"], "set_version": data["set_version"]}


class PromotionForm(ServiceForm):
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, item: Entity, response: CriteriaResponse) -> None:
        super().__init__(data, initial={"version": item.version})
        ratings = [(each["key"], f"{each['label']} ({each['value']})") for each in response.ratings]
        targets = [(key, _now(each.label, item.fields.get(key))) for key, each in fields_for_ratings(item).items()]
        self.fields["criterion"] = forms.ChoiceField(
            label="Copy", required=False, choices=[("", f"Weighted score ({response.score})"), *ratings]
        )
        self.fields["field"] = forms.ChoiceField(
            label="Into", required=False, choices=[("", _now("Score", item.score)), *targets]
        )


def offer_again(form: ServiceForm, conflict: Problem, **current: int) -> None:
    """Keeps what was typed, under the current version, so that sending it again is a choice and not a dead end."""
    form.show(conflict)
    form.data = {**{name: form.data[name] for name in form.data}, **current}


def _now(label: str, value: Any) -> str:
    return f"{label} (empty)" if value in (None, "") else f"{label} (now {as_text(value)[:40]})"
