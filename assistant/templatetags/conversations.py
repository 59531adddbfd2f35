from typing import Any

from django import template
from django.http import QueryDict

from accounts.models import Workspace
from accounts.principal import Member
from assistant.conversations.threads import CHAT, newest_conversations, thread_for_both
from core.paging import Window
from sharing.approvals.proposals import can_propose

register = template.Library()
MOST_IN_MENU = 12
register.simple_tag(thread_for_both)
register.filter(can_propose)


@register.simple_tag
def conversations_in(actor: Member, workspace: Workspace) -> dict[str, Any]:
    page = newest_conversations(actor, QueryDict(f"workspaceId={workspace.id}"), Window())
    shareable = [access.item for access in page.rows if access.can("share")]
    return {"can_ask": actor.has(CHAT, workspace.id), "shareable": shareable[:MOST_IN_MENU]}
