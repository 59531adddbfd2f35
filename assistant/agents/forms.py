from functools import partial
from typing import Any

from django import forms

from accounts.principal import Member
from accounts.workspaces.forms import workspace_choice
from assistant.agents.selectors import MANAGE, givable_roles
from assistant.agents.services import MOST_NAME
from assistant.models.agents import Agent, Heartbeat
from core.forms import ServiceForm


class WordingForm(ServiceForm):
    name = forms.CharField(max_length=MOST_NAME, widget=forms.TextInput({"autofocus": True, "dir": "auto"}))
    instructions = forms.CharField(
        widget=forms.Textarea({"rows": 8, "dir": "auto"}), help_text="Every member can read these."
    )
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)


class AgentForm(WordingForm):
    heartbeat_minutes = forms.TypedChoiceField(label="Runs by itself", choices=Heartbeat.choices, coerce=int)

    def __init__(self, data: Any, actor: Member, initial: dict[str, Any], agent: Agent | None = None) -> None:
        super().__init__(data, initial=initial)
        workspace_ids = [agent.workspace_id] if agent else [None, *actor.workspaces_with(MANAGE)]
        roles = {role for each in workspace_ids for role in givable_roles(actor, each)}
        self.fields["role"] = forms.ChoiceField(
            choices=[(role.slug, role.name) for role in sorted(roles, key=lambda role: role.rank)],
            help_text="What it may do when it runs by itself. In a chat it has its user's permissions.",
        )
        if agent is None:
            del self.fields["version"]
            self.fields["workspace_id"] = workspace_choice(
                actor,
                partial(actor.has, MANAGE),
                f"All of {actor.tenant.name}",
                label="Works in",
                help_text="Its role holds only there. This cannot be changed later.",
            )


class MessageForm(ServiceForm):
    content = forms.CharField(label="Message", widget=forms.Textarea({"rows": 3, "dir": "auto"}))


class RollbackForm(ServiceForm):
    version = forms.IntegerField()
