from django.db.models import QuerySet

from accounts.keys import services
from accounts.models import ApiKey
from accounts.principal import Member
from core.templatetags.ui import moment
from latchkey.administration.forms import Action
from latchkey.administration.section import Section
from latchkey.administration.tables import badge, column, link_to, moment_or, name_and_address


class RevokeKey(Action):
    title, button, verb, is_dangerous = "Revoke {row}?", "Revoke", "Revoke key", True
    explanation = "Programs that use it stop working at once, and so do keys made with it. This cannot be undone."
    done = "Key revoked."

    def obstacle(self) -> str:
        return "This key has been revoked already." if self.row.revoked_at else ""

    def perform(self) -> None:
        services.revoke_key(actor=self.actor, key_id=self.row.id)


def _status(key: ApiKey) -> str:
    return badge(key.status, is_live=key.status == "active")


class Keys(Section):
    slug, title, icon = "keys", "API keys", "key-round"
    summary = "Everyone's keys. A key can do what its maker can, within its scopes."
    when_empty = "People make their own, under “API keys” in their account menu."
    row_actions = {"revoke": RevokeKey}
    list_display = (
        column("Name", lambda key: link_to(key, f"{key.hint}…"), "name"),
        column("Maker", lambda key: key.user, "user__display_name"),
        column("Scopes", lambda key: ", ".join(key.scopes)),
        column("Last used", lambda key: moment_or(key.last_used_at, "Never"), "last_used_at"),
        column("Expires", lambda key: moment_or(key.expires_at, "Never"), "expires_at"),
        column("Status", _status),
    )
    search_fields = ("name", "hint", "user__display_name", "user__email")
    ordering = ("-created_at",)

    def rows(self, actor: Member) -> QuerySet[ApiKey]:
        return services.manageable_keys(actor).select_related("user")

    def facts(self, row: ApiKey) -> dict[str, object]:
        return {
            "Status": _status(row),
            "Begins with": row.hint,
            "Maker": name_and_address(row.user),
            "Scopes": ", ".join(row.scopes),
            "Made": moment(row.created_at),
            "Last used": moment_or(row.last_used_at, "Never"),
            "Expires": moment_or(row.expires_at, "Never"),
        }
