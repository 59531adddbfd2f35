from collections.abc import Callable
from typing import Any
from uuid import UUID

from django import forms

from accounts.principal import Member
from accounts.workspaces.selectors import visible_workspaces


def workspace_choice(
    actor: Member, allows: Callable[[UUID | None], bool], none: str, **options: Any
) -> forms.ChoiceField:
    """`none` labels the choice of no workspace."""
    named = [(None, none), *visible_workspaces(actor).values_list("id", "name")]
    choices = [(str(each or ""), name) for each, name in named if allows(each)]
    return forms.TypedChoiceField(choices=choices, coerce=UUID, empty_value=None, required=not allows(None), **options)
