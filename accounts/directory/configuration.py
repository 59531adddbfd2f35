import os
from dataclasses import dataclass, field

from accounts.directory.interface import DirectoryUnavailable
from core.web_addresses import is_protected

PREFIX = "LATCHKEY_ENTRA_"


@dataclass(frozen=True)
class Registration:
    """Latchkey's app registration in one Entra ID tenant."""

    tenant_id: str
    client_id: str
    client_secret: str = field(repr=False)
    login_url: str
    graph_url: str


def registration_for(tenant_slug: str) -> Registration | None:
    """The directory belongs to one organisation. To every other it does not exist."""
    if os.environ.get(f"{PREFIX}ORGANISATION") != tenant_slug:
        return None
    return Registration(
        tenant_id=_required("TENANT_ID"),
        client_id=_required("CLIENT_ID"),
        client_secret=_required("CLIENT_SECRET"),
        login_url=_base_url("LOGIN_URL", "https://login.microsoftonline.com"),
        graph_url=_base_url("GRAPH_URL", "https://graph.microsoft.com"),
    )


def _required(name: str) -> str:
    if value := os.environ.get(PREFIX + name):
        return value
    raise DirectoryUnavailable(f"{PREFIX}{name} is not set.")


def _base_url(name: str, default: str) -> str:
    url = (os.environ.get(PREFIX + name) or default).rstrip("/")
    if not is_protected(url):
        raise DirectoryUnavailable(f"{PREFIX}{name} must look like {default}.")
    return url
