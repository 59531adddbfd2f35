"""A loopback server that speaks the APIs of OpenAI, Anthropic and Ollama, and refuses what they refuse."""

import json
import re
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from unittest.mock import patch

from django.db import connection
from django.test import override_settings

from assistant.connections import waiting
from assistant.connections.chat import Call
from assistant.connections.services import save_connection
from tests.support.model_dialects import DIALECTS, Refusal, need
from tests.support.servers import in_a_thread

KEY = "sk-mock-0123456789"
PROVIDERS = ("openai", "anthropic")
# A provider, a path, and the model whose name tells the mock which service to be.
SERVICES = {
    "openai": ("openai", "/v1", "mock-1"),
    "gpt": ("openai", "/v1", "gpt"),
    "gemini": ("openai", "/v1", "gemini"),
    "deepseek": ("openai", "/v1", "deepseek"),
    "anthropic": ("anthropic", "", "claude"),
    "claude-old": ("anthropic", "", "claude-old"),
    "ollama": ("ollama", "", "llama"),
    "ollama-v1": ("openai", "/v1", "llama"),
}
# The type that each provider documents for a status: OpenAI's, then Anthropic's.
ERRORS = {
    400: ("invalid_request_error", "invalid_request_error"),
    401: ("invalid_request_error", "authentication_error"),
    429: ("rate_limit_error", "rate_limit_error"),
    500: ("server_error", "api_error"),
    529: ("server_error", "overloaded_error"),
}


class Received(NamedTuple):
    path: str
    headers: dict
    body: dict


class Stopped(NamedTuple):
    """A step that ends for `reason`, in the provider's word. Only OpenAI's arguments are text that can lose its end."""

    step: object
    reason: str | None
    lost_characters: int = 0
    tokens: int = 1


def step_of_the_trial(body):
    """What a good model does in a connection's test. None for any other request."""
    text = json.dumps(body)
    if "look_up_room" not in text:
        return None
    return (
        results[-1] if (results := re.findall(r'"(\d{3})"', text)) else Call("a", "look_up_room", {"name": "Harbour"})
    )


def passing_the_trial():
    return [step_of_the_trial] * 2


class ModelMock(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.origin = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.replies, self.steps = [], [], []
        self.default = "The mock's answer [1]."

    def script(self, *steps):
        """One step a request: a text, a Call, a list of those, a Stopped, a Refusal, a status, bytes,
        or a function of the body. A request that the service would refuse takes no step.

        A 429 or 5xx is tried again once, so it takes two steps to fail a call. Afterwards `default` answers.
        """
        self.steps = list(steps)

    def connect(self, admin, service="openai", **options):
        """`admin` is one of the cast."""
        provider, path, model = SERVICES[service]
        values = {"provider": provider, "base_url": self.origin + path, "model": model, "key": KEY}
        return save_connection(actor=admin.actor, **values, **options)

    @property
    def heard(self):
        """Every body so far, as one lower-case text."""
        return json.dumps([request.body for request in self.requests]).lower()


@contextmanager
def running(*, pages_wait=True):
    """The mock, as the only address that the operator allows. With `pages_wait`, no work outlasts its request."""
    threads, start = [], waiting.in_background

    def in_background(work):
        threads.append(thread := start(work))
        if pages_wait:
            thread.join()
        return thread

    with (
        in_a_thread(ModelMock()) as mock,
        override_settings(MODEL_ORIGINS=[mock.origin]),
        patch.object(waiting, "in_background", in_background),
    ):
        try:
            yield mock
        finally:
            for thread in threads:
                thread.join()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        headers = {name.lower(): value for name, value in self.headers.items()}
        self.server.requests.append(Received(self.path, headers, body))
        try:
            status, payload = 200, self._reply(body)
        except Refusal as refusal:
            status, payload = refusal.status, _error(refusal, self.path)
        finally:
            connection.close()  # a step may have used it
        with suppress(ConnectionError):
            self._send(status, payload)

    def _reply(self, body):
        mock, is_anthropic = self.server, self.path == "/v1/messages"
        need(self.path in DIALECTS, "Not found.", 404)
        name, key = ("X-Api-Key", KEY) if is_anthropic else ("Authorization", f"Bearer {KEY}")
        need(self.headers[name] == key, "Incorrect key.", 401)
        need(self.headers["Content-Type"] == "application/json", "The body must be JSON.")
        need(self.headers["Anthropic-Version"] or not is_anthropic, "anthropic-version: header is required")
        check, reply = DIALECTS[self.path]
        check(body)
        step = mock.steps.pop(0) if mock.steps else mock.default
        step = step(body) if callable(step) else step
        if isinstance(step, Refusal):
            raise step
        need(not isinstance(step, int), f"Raw complaint about {KEY}", step)
        if isinstance(step, bytes):
            return step
        stop = step if isinstance(step, Stopped) else Stopped(step, None)
        parts = stop.step if isinstance(stop.step, list) else [stop.step]
        text = "".join(part for part in parts if isinstance(part, str))
        payload = reply(body, text, [part for part in parts if isinstance(part, Call)], stop)
        mock.replies.append((self.path, payload))
        return payload

    def _send(self, status, payload):
        content = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(content)))
        if 300 <= status < 400:
            self.send_header("Location", f"{self.server.origin}/moved")
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *args):
        pass


def _error(refusal, path):
    if path == "/api/chat":
        return {"error": refusal.message}
    is_anthropic = path == "/v1/messages"
    error = {"type": ERRORS.get(refusal.status, ERRORS[400])[is_anthropic], "message": refusal.message}
    return {"type": "error", "error": error} if is_anthropic else {"error": {**error, "param": None, "code": None}}
