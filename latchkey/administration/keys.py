from django.contrib import admin
from django.db.models import QuerySet

from accounts.keys import services
from accounts.models import ApiKey
from accounts.principal import Member
from core.templatetags.ui import moment
from latchkey.administration.forms import Action
from latchkey.administration.section import Section
from latchkey.administration.tables import badge, link_to, moment_or, name_and_address


class RevokeKey(Action):
    title, button, verb, is_dangerous = "Revoke {row}?", "Revoke", "Revoke key", True
    explanation = "Programs that use it stop working at once, and so do keys made with it. This cannot be undone."
    done = "Key revoked."

    def obstacle(self) -> str:
        return "This key has been revoked already." if self.row.revoked_at else ""

    def perform(self) -> None:
        services.revoke_key(actor=self.actor, key_id=self.row.id)


class Keys(Section):
    slug, title, icon = "keys", "API keys", "key-round"
    summary = "Everyone's keys. A key can do what its maker can, within its scopes."
    when_empty = "People make their own, under “API keys” in their account menu."
    row_actions = {"revoke": RevokeKey}
    list_display = ("key", "maker", "scope_names", "last_use", "expiry", "state")
    search_fields = ("name", "hint", "user__display_name", "user__email")
    ordering = ("-created_at",)

    def rows(self, actor: Member) -> QuerySet[ApiKey]:
        return services.manageable_keys(actor).select_related("user")

    def facts(self, row: ApiKey) -> dict[str, object]:
        return {
            "Status": self.state(row),
            "Begins with": row.hint,
            "Maker": name_and_address(row.user),
            "Scopes": self.scope_names(row),
            "Made": moment(row.created_at),
            "Last used": self.last_use(row),
            "Expires": self.expiry(row),
        }

    @admin.display(description="Name", ordering="name")
    def key(self, row: ApiKey) -> str:
        return link_to(row, f"{row.hint}…")

    @admin.display(ordering="user__display_name")
    def maker(self, row: ApiKey) -> str:
        return str(row.user)

    @admin.display(description="Scopes")
    def scope_names(self, row: ApiKey) -> str:
        return ", ".join(row.scopes)

    @admin.display(description="Last used", ordering="last_used_at")
    def last_use(self, row: ApiKey) -> str:
        return moment_or(row.last_used_at, "Never")

    @admin.display(description="Expires", ordering="expires_at")
    def expiry(self, row: ApiKey) -> str:
        return moment_or(row.expires_at, "Never")

    @admin.display(description="Status")
    def state(self, row: ApiKey) -> str:
        return badge(row.status, is_live=row.status == "active")
