from typing import Any

from django import template

from accounts.auth import require_sign_in
from entities.search.query import MOST_TYPED, suggestion_for

register = template.Library()


@register.inclusion_tag("search/results.html#suggestion", takes_context=True)
def did_you_mean(context: Any, typed: Any) -> dict[str, str | None]:
    """For a member's list that found nothing. A saved view can hold anything as its words."""
    is_usable = isinstance(typed, str) and 0 < len(typed) <= MOST_TYPED
    return {"suggestion": suggestion_for(require_sign_in(context["request"]), typed) if is_usable else None}
