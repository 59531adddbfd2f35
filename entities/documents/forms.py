from typing import Any

from django import forms

from accounts.principal import Member
from core.forms import ServiceForm
from entities.models import Visibility
from entities.records.content import MOST_TITLE
from entities.records.forms import follow_workspace, workspace_field


class UploadForm(ServiceForm):
    file = forms.FileField(
        allow_empty_file=True,
        error_messages={"required": "Choose a file."},
    )
    title = forms.CharField(required=False, max_length=MOST_TITLE)
    visibility = forms.ChoiceField(
        label="Who can see it",
        choices=[(Visibility.TENANT, "Team"), (Visibility.PRIVATE, "Private: only you, until you share it")],
    )

    def __init__(self, actor: Member, *sent: Any, **options: Any) -> None:
        super().__init__(*sent, **options)
        self.workspaces = self.fields["workspace_id"] = workspace_field(actor)
        follow_workspace(self, actor)
