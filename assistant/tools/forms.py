from typing import Any

from django import forms

from accounts.principal import Member
from accounts.workspaces.selectors import visible_workspaces
from assistant.tools.tool import Tool
from core.forms import JSONField, ServiceForm
from entities.types.selectors import visible_types

LONG_TEXTS = ("description", "body", "note", "question")
LABELS = {"id": "Item id", "workspaceId": "Workspace", "type": "Record type"}


class ToolForm(ServiceForm):
    """One field for each property of the tool's schema."""

    def __init__(self, data: Any, actor: Member, tool: Tool, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        for name, described in tool.schema["properties"].items():
            required = name in tool.schema.get("required", ())
            label = LABELS.get(name, described["title"])
            self.fields[name] = _field(
                actor,
                name,
                described.get("anyOf", [described])[0],
                label=label if required or described.get("default") else f"{label} (optional)",
                required=required,
                initial=described.get("default"),
                help_text="" if name == "type" else described.get("description", ""),
            )

    @property
    def arguments(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}


def _field(actor: Member, name: str, kind: dict[str, Any], **options: Any) -> forms.Field:
    if name == "workspaceId":
        return forms.ChoiceField(choices=[("", ""), *visible_workspaces(actor).values_list("id", "name")], **options)
    if name == "type":
        return forms.ChoiceField(choices=[("", ""), *visible_types(actor).values_list("slug", "name")], **options)
    if "enum" in kind:
        return forms.ChoiceField(choices=[(each, each) for each in ("", *kind["enum"])], **options)
    if kind["type"] == "integer":
        return forms.IntegerField(**options)
    if kind["type"] == "object":
        options["initial"] = {}
        return JSONField(widget=forms.Textarea({"rows": 3}), **options)
    return forms.CharField(widget=forms.Textarea({"rows": 3}) if name in LONG_TEXTS else None, **options)
