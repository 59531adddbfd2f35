"""The catalogue's settings as one form, for the organisation or for one workspace."""

from typing import Any

from django import forms

from accounts.settings.catalogue import (
    ANY_TYPE,
    CATALOGUE,
    MODES,
    SEARCH_LANGUAGES,
    UNSTATED_MODES,
    Definition,
    mode_for,
)
from accounts.settings.selectors import most_specific, tiers
from accounts.settings.services import put_setting, stored_settings
from accounts.workspaces.selectors import open_workspace, visible_workspaces
from core.errors import Problem, invalid
from core.forms import JSONField
from entities.kinds import BUILT_IN_KINDS
from entities.types.selectors import visible_types
from latchkey.administration.forms import Action

SHARING = "external_sharing"
MODE_NAMES = dict(zip(MODES, ("Allowed", "Needs an admin's approval", "Off"), strict=True))
SWITCH = {True: "Yes", False: "No"}
CHOICES = {
    "default_visibility": {"tenant": "Team", "private": "Private"},
    "search_language": {language: language.title() for language in SEARCH_LANGUAGES},
}


class CatalogueForm(Action):
    """An empty field leaves the setting to the tier above.

    Only what the person changed is saved, so a page left open cannot undo what another admin has tightened since.
    """

    title, done, page = "Settings", "Settings saved.", "admin/settings.html"

    def prepare(self) -> None:
        self.workspace_id = self.names.get("workspace_id")
        self.workspace = open_workspace(self.actor, self.workspace_id) if self.workspace_id else None
        self.workspaces = visible_workspaces(self.actor)
        rows = stored_settings(self.actor).filter(workspace=self.workspace, user=None, key__in=CATALOGUE)
        self.stored = dict(rows.values_list("key", "value"))
        self._add_sharing_fields()
        for key, definition in CATALOGUE.items():
            if key != SHARING and not (self.workspace and definition.is_for_organisation_only):
                self.fields[key], self.initial[key] = self._field(key, definition), self.stored.get(key)
        for field in self.fields.values():
            field.show_hidden_initial = True

    def sharing(self) -> Definition:
        return CATALOGUE[SHARING]

    def sharing_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.slugs]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.slugs]

    def perform(self) -> str:
        changed = {name: self.cleaned_data[name] for name in self.changed_data}
        if modes := {name: changed.pop(name) for name in self.slugs if name in changed}:
            merged = self.modes | {self.slugs[name]: mode for name, mode in modes.items()}
            self._put(SHARING, {slug: mode for slug, mode in merged.items() if mode} or None, field=next(iter(modes)))
        for key, value in changed.items():
            self._put(key, value, field=key)
        return self.request.path

    def _put(self, key: str, value: Any, *, field: str) -> None:
        try:
            put_setting(actor=self.actor, key=key, value=value, workspace_id=self.workspace_id)
        except Problem as problem:
            raise invalid(field, problem.sentence) from problem

    def _inherited(self, key: str) -> Any:
        return (
            most_specific(key, tiers(self.actor, key, None, None)).value if self.workspace else CATALOGUE[key].default
        )

    def _field(self, key: str, definition: Definition) -> forms.Field:
        inherited, source = self._inherited(key), "As the organisation" if self.workspace else "Default"
        options: dict[str, Any] = {"required": False, "label": definition.label, "help_text": definition.meaning}
        names: dict[Any, str] | None = SWITCH if isinstance(definition.default, bool) else CHOICES.get(key)
        if names:
            choices = [("", f"{source} ({names[inherited]})"), *names.items()]
            by_text = {str(value): value for value in names}
            return forms.TypedChoiceField(
                choices=choices, coerce=lambda value: by_text.get(str(value)), empty_value=None, **options
            )
        if isinstance(definition.default, str):
            return forms.CharField(
                widget=forms.Textarea({"rows": 5, "placeholder": inherited}), empty_value=None, **options
            )
        field = forms.IntegerField(**options) if isinstance(definition.default, int) else JSONField(**options)
        field.widget.attrs["placeholder"] = f"{source} ({inherited})"
        return field

    def _add_sharing_fields(self) -> None:
        inherited = self._inherited(SHARING)
        value = self.stored.get(SHARING, {} if self.workspace else inherited)
        self.modes: dict[str, str] = dict(value) if isinstance(value, dict) else {ANY_TYPE: value}
        if not self.workspace:
            # Spelt out, so that a choice for all types does not quietly open conversations.
            self.modes |= {slug: mode_for(value, slug) for slug in (ANY_TYPE, *UNSTATED_MODES)}
        labels = {ANY_TYPE: "All record types", **dict(visible_types(self.actor).values_list("slug", "name"))}
        labels |= {slug: kind.plural for slug, kind in BUILT_IN_KINDS.items()}
        labels |= {slug: f"{slug} (no such type)" for slug in self.modes if slug not in labels}
        self.slugs = {SHARING if slug == ANY_TYPE else f"{SHARING}-{slug}": slug for slug in labels}
        for name, slug in self.slugs.items():
            is_spelt_out = not self.workspace and slug in (ANY_TYPE, *UNSTATED_MODES)
            blank = [] if is_spelt_out else [("", "As the organisation" if slug == ANY_TYPE else "As all record types")]
            self.fields[name] = forms.ChoiceField(
                required=is_spelt_out,
                label=labels[slug],
                choices=[*blank, *MODE_NAMES.items()],
                help_text=f"Organisation: {MODE_NAMES[mode_for(inherited, slug)]}" if self.workspace else "",
            )
            self.initial[name] = self.modes.get(slug)
