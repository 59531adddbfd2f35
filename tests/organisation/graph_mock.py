"""Entra ID's token endpoint and Graph's list of users, on loopback."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

SECRET = "s3cret+with&signs"
PAGE_SIZE = 4
CLAUSE = r'"\w+:(?:[^"\\]|\\["\\])+"'
OPTIONS = {"$search", "$filter", "$select", "$top", "$skiptoken"}


class GraphMock(ThreadingHTTPServer):
    def __init__(self, scope=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.scope = scope or f"{self.url}/.default"
        self.users, self.searches, self.tokens, self.expires_in = [], [], [], 3599
        # Answers for the next searches, as (status, body, headers).
        self.script = []
        self.released = threading.Event()
        self.released.set()

    def shutdown(self):
        self.released.set()
        super().shutdown()


def graph_error(status, code, **headers):
    return status, {"error": {"code": code, "message": "Refused."}}, headers


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        mock, form = self.server, dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        expected = {"grant_type": "client_credentials", "client_id": "app", "client_secret": SECRET}
        if self.path != "/contoso/oauth2/v2.0/token" or form != {**expected, "scope": mock.scope}:
            return self.answer(401, {"error": "invalid_client"}, {})
        mock.tokens.append(f"token-{len(mock.tokens)}-".ljust(600, "x"))
        body = {"token_type": "Bearer", "expires_in": mock.expires_in, "access_token": mock.tokens[-1]}
        return self.answer(200, body, {})

    def do_GET(self):
        mock, address = self.server, urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        mock.searches.append(SimpleNamespace(path=address.path, query=query))
        mock.released.wait(10)
        if mock.script:
            return self.answer(*mock.script.pop(0))
        if not mock.tokens or self.headers["Authorization"] != f"Bearer {mock.tokens[-1]}":
            return self.answer(*graph_error(401, "InvalidAuthenticationToken"))
        if self.headers["ConsistencyLevel"] != "eventual":
            return self.answer(*graph_error(400, "Request_UnsupportedQuery"))
        if "&" in query.get("$search", "") and self.headers["Prefer"] != "legacySearch=false":
            return self.answer(*graph_error(400, "Request_BadRequest"))
        is_well_formed = re.fullmatch(f"{CLAUSE}( (AND|OR) {CLAUSE})*", query.get("$search", '"any:thing"'))
        if address.path != "/v1.0/users" or query.keys() - OPTIONS or not is_well_formed:
            return self.answer(*graph_error(400, "BadRequest"))
        end = int(query.get("$skiptoken", 0)) + PAGE_SIZE
        more = {"@odata.nextLink": f"{mock.url}/v1.0/users?$skiptoken={end}"} if mock.users[end:] else {}
        return self.answer(200, {"value": mock.users[end - PAGE_SIZE : end], **more}, {})

    def answer(self, status, body, headers):
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(content), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        """Keeps the tests' output quiet."""
