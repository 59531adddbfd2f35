import asyncio
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from pathlib import Path

import httpx2
import pytest
from mcp import Client, MCPError
from mcp.client.streamable_http import streamable_http_client

from tests.agents.support import READING, WRITING, key_of
from tests.commands.install import Install
from tests.support.cast import Api
from tests.support.factories import PASSWORD

LIST = {"jsonrpc": "2.0", "id": 1, "method": "tools/list"}


@asynccontextmanager
async def connected(install, key, mode):
    async with (
        httpx2.AsyncClient(headers={"Authorization": f"Bearer {key}"}, trust_env=False, timeout=60) as http,
        Client(streamable_http_client(f"{install.url}/mcp", http_client=http), mode=mode) as client,
    ):
        yield client


async def use_two_keys(install, mode):
    member, admin = (install.sign_in(f"{handle}@acme.example", PASSWORD) for handle in ("member", "admin"))
    reads, writes = (
        install.request("/api/api-keys", {"name": scope, "scopes": [scope]}, member)[1]
        for scope in ("entities:read", "entities:write")
    )
    record = {"type": "opportunity", "title": f"Quayside {mode}"}
    hidden = install.request("/api/entities", {**record, "visibility": "private"}, admin)[1]

    async with connected(install, reads["key"], mode) as reader, connected(install, writes["key"], mode) as writer:
        assert {tool.name for tool in (await reader.list_tools()).tools} == READING
        assert {tool.name for tool in (await writer.list_tools()).tools} == READING | WRITING
        refusal = await reader.call_tool("create_record", record)
        assert refusal.is_error and "It takes entities:write." in refusal.content[0].text
        made = (await writer.call_tool("create_record", record)).structured_content
        found = (await reader.call_tool("search", {"query": record["title"]})).structured_content
        assert [hit["id"] for hit in found["results"]] == [made["id"]]
        assert (await reader.call_tool("read_record", {"id": hidden["id"]})).is_error

        revocation = f"{install.url}/api/api-keys/{reads['id']}"
        httpx2.delete(revocation, headers={"Authorization": f"Bearer {member}"}, trust_env=False).raise_for_status()
        with pytest.raises(MCPError):
            await reader.call_tool("list_records", {})
        assert not (await writer.call_tool("list_records", {})).is_error


@pytest.mark.slow
def test_the_official_client_lists_and_calls_tools_with_two_keys():
    with tempfile.TemporaryDirectory(prefix="latchkey-install-") as home:
        install = Install(home, LATCHKEY_DEMO_PASSWORD=PASSWORD, PYTHONPATH=str(Path(__file__).parents[2]))
        # In a thread, since browser tests can leave an event loop running in this one.
        with install.serving("--demo"), ThreadPoolExecutor(1) as thread:
            for mode in ("auto", "legacy"):
                thread.submit(asyncio.run, use_two_keys(install, mode)).result(timeout=120)
        assert "Traceback" not in install.output


def test_only_an_api_key_opens_the_endpoint(cast):
    for response in (
        *(api.post("/mcp", LIST) for api in (Api(), Api("lk_made-up"), cast.member.api)),
        cast.member.pages.post("/mcp", LIST, content_type="application/json"),
        cast.member.pages.get("/mcp"),
    ):
        assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
    key, accept = key_of(cast.owner, "audit:read"), {"Accept": "application/json, text/event-stream"}
    assert key.send("POST", "/mcp", LIST, **accept).json()["result"]["tools"] == []
    assert key.send("POST", "/mcp", "{broken", **accept).status_code == 400
    assert key.get("/mcp").status_code == 405
