from typing import Any

from django import forms

from accounts.principal import Member
from core.forms import ServiceForm
from entities.documents.formats import SUFFIXES
from entities.models import Visibility
from entities.records.content import MOST_TITLE
from entities.records.forms import follow_workspace, workspace_field

ACCEPTED = ",".join(suffix for suffixes in SUFFIXES.values() for suffix in suffixes)


class UploadForm(ServiceForm):
    file = forms.FileField(
        allow_empty_file=True,
        widget=forms.FileInput({"accept": ACCEPTED}),
        help_text="Text, Markdown, PDF or Word (.docx), up to 25 MB.",
        error_messages={"required": "Choose a file."},
    )
    title = forms.CharField(
        label="Title (optional)",
        required=False,
        max_length=MOST_TITLE,
        widget=forms.TextInput({"dir": "auto", "placeholder": "The file’s name"}),  # noqa: RUF001
    )
    visibility = forms.ChoiceField(
        label="Who can see it",
        choices=[(Visibility.TENANT, "Team"), (Visibility.PRIVATE, "Private: only you, until you share it")],
    )

    def __init__(self, actor: Member, *sent: Any, **options: Any) -> None:
        super().__init__(*sent, **options)
        self.workspaces = self.fields["workspace_id"] = workspace_field(actor)
        follow_workspace(self, actor)
