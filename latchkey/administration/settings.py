import json
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import URLPattern
from django.utils.html import format_html

from accounts import people
from accounts.models import Setting
from accounts.picker import PersonField, Picker
from accounts.principal import Member
from accounts.settings.catalogue import CATALOGUE
from accounts.settings.services import put_setting, stored_settings
from accounts.workspaces.selectors import visible_workspaces
from core.text import TOO_DEEP
from latchkey.administration.catalogue_form import CatalogueForm
from latchkey.administration.entries import as_json
from latchkey.administration.forms import Action, IdChoice, named_choices
from latchkey.administration.section import Section
from latchkey.administration.tables import column, link_to, url_of


class ValueAction(Action):
    # Django's JSONField takes {}, [] and "" for no answer.
    value = forms.CharField(
        label="Value, as JSON",
        help_text='Such as "dark", 30, true or {"columns": 3}.',
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
    )

    def clean_value(self) -> Any:
        try:
            value = json.loads(self.cleaned_data["value"])
        except RecursionError as error:
            raise forms.ValidationError(TOO_DEEP) from error
        except ValueError as error:
            raise forms.ValidationError(f"This is not JSON: {error}. Put text in double quotes.") from error
        if value is None:
            raise forms.ValidationError("A setting cannot be null. Clear it instead.")
        return value


def _put(form: Action, value: Any) -> str:
    row = form.row
    put_setting(actor=form.actor, key=row.key, value=value, workspace_id=row.workspace_id, user_id=row.user_id)
    return url_of(Setting, "other")


class AddSetting(ValueAction):
    title = "Set a key"
    explanation = "It replaces any value that the key has for the same workspace and person."
    key = forms.CharField(max_length=100)
    workspace_id = IdChoice(required=False, label="Workspace")
    user_id = PersonField(required=False, label="Person", widget=Picker("Everyone"))
    field_order = ["key", "workspace_id", "user_id"]

    def prepare(self) -> None:
        self.offer("workspace_id", named_choices(visible_workspaces(self.actor), "All workspaces"))
        self.offer_people("user_id", people.active_members(self.actor))

    def perform(self) -> None:
        put_setting(actor=self.actor, **self.cleaned_data)


class ChangeSetting(ValueAction):
    def prepare(self) -> None:
        self.initial["value"] = json.dumps(self.row.value, indent=2, ensure_ascii=False)

    def perform(self) -> str:
        return _put(self, self.cleaned_data["value"])


class ClearSetting(Action):
    title, button, verb, is_dangerous = "Clear {row}?", "Clear", "Clear setting", True
    explanation = "The value of the next wider tier holds again, if there is one."
    done = "Setting cleared."

    def perform(self) -> str:
        return _put(self, None)


def _tier(setting: Setting) -> str:
    return " in ".join(str(each) for each in (setting.user or "Everyone", setting.workspace) if each)


class Settings(Section):
    """Its first page is the catalogue's form. The list holds whatever that form does not."""

    slug, title, icon = "settings", "Settings", "sliders-horizontal"
    summary = "Rules for sharing and for new records, and values kept for programs."
    when_empty = "Keys that programs store through the API appear here, and so do people's own preferences."
    add_action, change_action = AddSetting, ChangeSetting
    row_actions = {"clear": ClearSetting}
    change_list_template = "admin/other_settings.html"
    list_display = (
        column("Key", link_to, "key"),
        column("Applies to", _tier),
        column("Value", lambda setting: format_html("<code>{}</code>", as_json(setting.value))),
    )
    search_fields = ("key",)
    ordering = ("key", "created_at")

    def rows(self, actor: Member) -> QuerySet[Setting]:
        return stored_settings(actor).exclude(key__in=CATALOGUE, user=None).select_related("workspace", "user")

    @property
    def list_url(self) -> str:
        return url_of(Setting, "other")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.action_route("", "changelist", CatalogueForm),
            self.action_route("workspaces/<uuid:workspace_id>/", "workspace", CatalogueForm),
            self.route("other/", "other", self.list_view),
            *self.row_urls(),
        ]

    def facts(self, row: Setting) -> dict[str, object]:
        return {"Applies to": _tier(row)}
