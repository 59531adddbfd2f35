from urllib.parse import quote

from django import template
from django.conf import settings

register = template.Library()


@register.inclusion_tag("sign_in/sso_button.html")
def sso_button(return_to: str | None) -> dict[str, str | None]:
    return {"provider": settings.OIDC["name"] if settings.OIDC else None, "return_to": return_to}


@register.filter
def as_next(return_to: str | None) -> str:
    """The query that carries a destination on to the next step of signing in."""
    return f"?next={quote(return_to)}" if return_to else ""
