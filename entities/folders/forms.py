from typing import Any

from django import forms

from accounts.principal import Member
from core.errors import Invalid
from core.forms import ServiceForm
from entities.models import Visibility
from entities.records.content import MOST_TITLE
from entities.records.forms import follow_workspace, workspace_field


class FolderForm(ServiceForm):
    title = forms.CharField(label="Name", max_length=MOST_TITLE, widget=forms.TextInput({"dir": "auto"}))
    parent_id = forms.UUIDField(required=False)
    held_back = forms.BooleanField(required=False)
    visibility = forms.ChoiceField(
        label="Who can see it",
        required=False,
        choices=[(Visibility.TENANT, "Team"), (Visibility.PRIVATE, "Private: only you, until you share it")],
    )

    def __init__(self, actor: Member, *sent: Any, **options: Any) -> None:
        super().__init__(*sent, **options)
        self.auto_id = "folder-%s"
        if not self.data.get("parent_id"):
            self.workspaces = self.fields["workspace_id"] = workspace_field(actor)
            follow_workspace(self, actor)

    def details(self) -> dict[str, Any]:
        if not self.is_valid():
            raise Invalid(fields={name: [str(each) for each in errors] for name, errors in self.errors.items()})
        return self.cleaned_data
