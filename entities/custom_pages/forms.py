from functools import partial
from typing import Any

from django import forms

from accounts.principal import Member
from accounts.workspaces.forms import workspace_choice
from core.forms import ServiceForm
from entities.custom_pages.selectors import can_manage
from entities.custom_pages.services import MOST_TITLE


class PageForm(ServiceForm):
    title = forms.CharField(max_length=MOST_TITLE, widget=forms.TextInput({"autofocus": True, "dir": "auto"}))
    body = forms.CharField(
        label="Text",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 16, "dir": "auto"}),
        help_text="Write in Markdown: headings, lists, links and tables.",
    )
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, actor: Member, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        self.fields["workspace_id"] = workspace_choice(
            actor,
            partial(can_manage, actor),
            f"All of {actor.tenant.name}",
            label="Belongs to",
            help_text="Every member can read it. So can the guests who review its workspace.",
        )
