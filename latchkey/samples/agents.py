"""An agent for the organisation and one for the sample workspace. Neither runs until a model is connected."""

from accounts.models import Workspace
from accounts.principal import Member
from assistant.agents.services import create_agent, update_agent
from assistant.agents.system import fork

ANALYST = "Answer questions about the Harbourline study from its documents and records. Name your sources."


def fill(cast: dict[str, Member]) -> None:
    admin = cast["admin@acme"]
    workspace = Workspace.objects.get(admin.in_tenant, name="Harbourline")
    fork(actor=admin, slug="digest", name="Pipeline digest")
    analyst = create_agent(actor=admin, name="Harbourline analyst", instructions=ANALYST, workspace_id=workspace.id)
    more = f"{ANALYST} Where two of them disagree, say so in a comment."
    update_agent(actor=admin, agent_id=analyst.id, instructions=more, role="member")
