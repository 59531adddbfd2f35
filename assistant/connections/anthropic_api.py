"""Anthropic's Messages API."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import anthropic as sdk

from assistant.connections.chat import TOO_LONG, Call, Reply, ToolSpec, Turn, Unfinished, require_finished
from assistant.connections.services import Connection
from assistant.connections.transport import PLACEHOLDER_KEY, http_client

MOST_TOKENS = 4096


def send(connection: Connection, key: str, system: str, messages: list[Turn], tools: Sequence[ToolSpec]) -> Reply:
    # The results of one turn's calls must come back together, as one message of the user's.
    sides = groupby(messages, lambda turn: "assistant" if turn.role == "assistant" else "user")
    body: dict[str, Any] = {
        "system": system,
        "messages": [
            {"role": role, "content": [block for turn in turns for block in _blocks(turn)]} for role, turns in sides
        ],
    }
    if tools:
        body["tools"] = [
            {"name": tool.name, "description": tool.description, "input_schema": tool.schema} for tool in tools
        ]
    with http_client({"X-Api-Key": key} if key else {}) as http:
        client = sdk.Anthropic(api_key=PLACEHOLDER_KEY, base_url=connection.base_url, http_client=http, max_retries=0)
        message = client.messages.create(model=connection.model, max_tokens=MOST_TOKENS, **body)
    uses = [block for block in message.content if block.type == "tool_use"]
    require_finished(message.stop_reason, has_calls=bool(uses))
    # A compatible server may report any reply that holds a call as finished.
    if uses and message.usage and (message.usage.output_tokens or 0) >= MOST_TOKENS:
        raise Unfinished(TOO_LONG)
    text = "".join(block.text for block in message.content if block.type == "text")
    return Reply(text, tuple(Call(use.id, use.name, use.input) for use in uses))


def _blocks(turn: Turn) -> list[dict[str, Any]]:
    if turn.role == "tool":
        return [{"type": "tool_result", "tool_use_id": turn.call_id, "content": turn.text}]
    uses = [{"type": "tool_use", "id": call.id, "name": call.name, "input": call.arguments} for call in turn.calls]
    return [{"type": "text", "text": turn.text}, *uses] if turn.text else uses
