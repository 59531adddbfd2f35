"""The one list of tools, and the one way to call them: for the tools page, the API, MCP and agents alike."""

from typing import Any

from accounts.principal import Member, acting_as
from assistant.tools import reading, writing
from assistant.tools.tool import Outcome, Tool
from core.errors import Forbidden, NotFound

TOOLS = {tool.name: tool for tool in (*reading.TOOLS, *writing.TOOLS)}


def tools_for(actor: Member) -> list[Tool]:
    return [tool for tool in TOOLS.values() if not tool.lacked_by(actor)]


def open_tool(actor: Member, name: str) -> Tool:
    if name not in TOOLS:
        raise NotFound("There is no such tool.")
    if lacked := TOOLS[name].lacked_by(actor):
        actor.blame_key(lambda wider: not TOOLS[name].lacked_by(wider))
        raise Forbidden(f"You cannot use this tool. It takes the permission {lacked}.")
    return TOOLS[name]


def call_tool(*, actor: Member, name: str, arguments: Any) -> Outcome:
    """Call it with no transaction open: a tool may wait for a model."""
    tool = open_tool(actor, name)
    checked = tool.read(arguments)
    if tool.waits_for_model:
        return tool.run(actor, checked)
    with acting_as(actor):
        return tool.run(actor, checked)
