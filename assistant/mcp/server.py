"""A stateless MCP server that lives for one request, so that no answer can outlast or mix up a key."""

import json
import logging
from typing import Any

import anyio
from asgiref.sync import async_to_sync, sync_to_async
from django.http import HttpRequest, HttpResponse, JsonResponse
from mcp import types
from mcp.server import Server
from mcp.server.streamable_http_manager import StreamableHTTPSessionManager

from accounts.principal import Member
from assistant.tools.registry import call_tool, tools_for
from assistant.tools.tool import Tool
from core.errors import Problem, ServerFault
from core.text import MOST_JSON_DEPTH, TOO_DEEP, depth_of

logger = logging.getLogger(__name__)


def serve(actor: Member, request: HttpRequest) -> HttpResponse:
    if _is_too_deep(request.body):
        error = {"code": types.PARSE_ERROR, "message": TOO_DEEP}
        return JsonResponse({"jsonrpc": "2.0", "id": None, "error": error}, status=400)
    return async_to_sync(_exchange)(_server_for(actor), request, request.body)


def _is_too_deep(body: bytes) -> bool:
    """Far too deep, that is. Arguments that are only just over the limit get a tool's usual refusal."""
    try:
        return depth_of(json.loads(body)) > 2 * MOST_JSON_DEPTH
    except RecursionError:
        return True
    except ValueError:
        return False  # the SDK answers that


def _server_for(actor: Member) -> Server[Any]:
    async def list_tools(context: Any, params: Any) -> types.ListToolsResult:
        return types.ListToolsResult(tools=[_described(tool) for tool in tools_for(actor)])

    async def call(context: Any, params: types.CallToolRequestParams) -> types.CallToolResult:
        # Back on the request's own thread, and so on its database connection.
        return await sync_to_async(_call)(actor, params.name, params.arguments or {})

    return Server("Latchkey", on_list_tools=list_tools, on_call_tool=call)


def _described(tool: Tool) -> types.Tool:
    return types.Tool(
        name=tool.name,
        title=tool.title,
        description=tool.description,
        input_schema=tool.schema,
        annotations=types.ToolAnnotations(read_only_hint=not tool.writes),
    )


def _call(actor: Member, name: str, arguments: dict[str, Any]) -> types.CallToolResult:
    try:
        text = call_tool(actor=actor, name=name, arguments=arguments).text
    except Problem as problem:
        return _refusal(problem)
    except Exception:
        # Left to the SDK, the exception's own words could reach the client.
        logger.exception("A tool failed.")
        return _refusal(ServerFault())
    return types.CallToolResult(content=[types.TextContent(text=text)], structured_content=json.loads(text))


def _refusal(problem: Problem) -> types.CallToolResult:
    return types.CallToolResult(content=[types.TextContent(text=problem.message)], is_error=True)


async def _exchange(server: Server[Any], request: HttpRequest, body: bytes) -> HttpResponse:
    """Plays the ASGI server's part for one request and its answer."""
    headers = [(name.lower().encode(), value.encode("latin-1", "replace")) for name, value in request.headers.items()]
    scope = {"type": "http", "method": "POST", "path": request.path, "query_string": b"", "headers": headers}
    unread, response = [{"type": "http.request", "body": body}], HttpResponse()

    async def receive() -> Any:
        return unread.pop() if unread else await anyio.sleep_forever()

    async def send(message: Any) -> None:
        if message["type"] == "http.response.start":
            response.status_code = message["status"]
            for name, value in message["headers"]:
                response[name.decode()] = value.decode("latin-1")
        else:
            response.write(message.get("body", b""))

    manager = StreamableHTTPSessionManager(server, json_response=True, stateless=True)
    async with manager.run():
        await manager.handle_request(scope, receive, send)
    return response
