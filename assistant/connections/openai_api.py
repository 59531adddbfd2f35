"""The Chat Completions API, which local model servers speak too."""

import json
from collections.abc import Sequence
from typing import Any

import openai as sdk

from assistant.connections.chat import Call, Reply, ToolSpec, Turn, Unfinished, require_finished
from assistant.connections.services import Connection
from assistant.connections.transport import PLACEHOLDER_KEY, http_client

BROKEN_CALL = "The model's tool call was cut off or malformed, so none of its reply was used. Try again."


def send(connection: Connection, key: str, system: str, messages: list[Turn], tools: Sequence[ToolSpec]) -> Reply:
    body: dict[str, Any] = {"messages": [{"role": "system", "content": system}, *map(_message, messages)]}
    if tools:
        functions = ({"name": tool.name, "description": tool.description, "parameters": tool.schema} for tool in tools)
        body["tools"] = [{"type": "function", "function": each} for each in functions]
    with http_client({"Authorization": f"Bearer {key}"} if key else {}) as http:
        client = sdk.OpenAI(api_key=PLACEHOLDER_KEY, base_url=connection.base_url, http_client=http, max_retries=0)
        choice = client.chat.completions.create(model=connection.model, **body).choices[0]
    message = choice.message
    require_finished(choice.finish_reason, has_calls=bool(message.tool_calls))
    calls = (
        Call(call.id, call.function.name, _arguments(call.function.arguments)) for call in message.tool_calls or ()
    )
    return Reply(message.content or message.refusal or "", tuple(calls))


def _arguments(text: str) -> Any:
    try:
        return json.loads(text or "{}")
    except json.JSONDecodeError:
        # vLLM can report a reply as finished although it was cut off inside a call.
        raise Unfinished(BROKEN_CALL) from None


def _message(turn: Turn) -> dict[str, Any]:
    message: dict[str, Any] = {"role": turn.role, "content": turn.text}
    if turn.role == "tool":
        message["tool_call_id"] = turn.call_id
    if turn.calls:
        message["tool_calls"] = [
            {
                "id": call.id,
                "type": "function",
                "function": {"name": call.name, "arguments": json.dumps(call.arguments)},
            }
            for call in turn.calls
        ]
    return message
