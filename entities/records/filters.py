import operator
from functools import reduce
from typing import Any

import django_filters
from django import forms
from django.db.models import Q
from django.http import QueryDict

from accounts.principal import Principal
from core.filters import values_of
from entities.access.loading import load_readable
from entities.access.rule import ways_shared_with
from entities.access.selection import INHERITED, NOTHING, OWNED, SHARED, WAYS, Selection
from entities.models import TEAM_VISIBLE, Entity, Visibility
from entities.records.conditions import all_conditions, sole_values_in


def _flag(help_text: str) -> Any:
    return django_filters.TypedChoiceFilter(
        choices=[(value, value) for value in ("true", "false", "1", "0")],
        coerce=lambda value: value in ("true", "1"),
        help_text=help_text,
        widget=forms.TextInput,
    )


class ItemFilter(django_filters.FilterSet):
    """A list's parameters: it checks them and describes them."""

    type = django_filters.CharFilter(help_text="A record type's slug.")
    q = django_filters.CharFilter(max_length=200, help_text="Words to search for.")
    visibility = django_filters.ChoiceFilter(choices=Visibility.choices)
    workspaceId = django_filters.UUIDFilter()
    parentId = django_filters.UUIDFilter(
        help_text="Only what is directly inside this folder, or attached to this record."
    )
    mine = _flag("Only what you are the primary owner of.")
    sharedWithMe = _flag("Only what others shared with you or your teams.")


def selection_of(principal: Principal, query: QueryDict) -> Selection:
    has_any = not query.keys().isdisjoint(ItemFilter.base_filters)
    given = values_of(ItemFilter(query, Entity.objects.none())) if has_any else {}
    selection = Selection(
        type=given.get("type") or None,
        words=given.get("q", ""),
        conditions=all_conditions(query),
        exact_values=sole_values_in(query, "is"),
        partial_values=sole_values_in(query, "has"),
    )
    if level := given.get("visibility"):
        selection = selection.where(Q(visibility=level), WAYS if level in TEAM_VISIBLE else (OWNED, SHARED, INHERITED))
    if workspace_id := given.get("workspaceId"):
        selection = selection.in_workspace(workspace_id)
    if parent_id := given.get("parentId"):
        selection = selection.inside(parent_id) if load_readable(principal, [parent_id]) else NOTHING
    own = Q(owner_id=principal.user_id)
    if given.get("mine"):
        selection = selection.where(own, (OWNED,))
    if given.get("sharedWithMe"):
        selection = selection.where(reduce(operator.or_, ways_shared_with(principal)) & ~own, (SHARED, INHERITED))
    return selection
