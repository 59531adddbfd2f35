"""A loopback server that speaks OpenAI's Chat Completions API and Anthropic's Messages API."""

import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from typing import NamedTuple

from django.test import override_settings

from assistant.connections.chat import Call
from assistant.connections.services import save_connection

KEY = "sk-mock-0123456789"
PROVIDERS = ("openai", "anthropic")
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


class ModelMock(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.origin = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.steps = [], []
        self.default = "The mock's answer [1]."

    def script(self, *steps):
        """One step a request: a text, a Call, a list of those, a Stopped, a status, bytes, or a function of the body.

        A 429 or 5xx is tried again once, so it takes two steps to fail a call. Afterwards `default` answers.
        """
        self.steps = list(steps)

    def connect(self, admin, provider="openai"):
        """`admin` is one of the cast."""
        address = f"{self.origin}/v1" if provider == "openai" else self.origin
        return save_connection(actor=admin.actor, provider=provider, base_url=address, model="mock-1", key=KEY)

    @property
    def heard(self):
        """Every body so far, as one lower-case text."""
        return json.dumps([request.body for request in self.requests]).lower()


@contextmanager
def running():
    """The mock, as the only address that the operator allows."""
    with ModelMock() as mock, override_settings(MODEL_ORIGINS=[mock.origin]):
        Thread(target=mock.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield mock
        finally:
            mock.shutdown()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        mock, is_anthropic = self.server, self.path == "/v1/messages"
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        mock.requests.append(Received(self.path, {name.lower(): value for name, value in self.headers.items()}, body))
        step = mock.steps.pop(0) if mock.steps else mock.default
        step = step(body) if callable(step) else step
        if not is_anthropic and self.path != "/v1/chat/completions":
            step = 404
        elif (self.headers["X-Api-Key"] if is_anthropic else self.headers["Authorization"]) not in (
            KEY,
            f"Bearer {KEY}",
        ):
            step = 401
        if isinstance(step, int):
            return self._send(step, _error(step, is_anthropic))
        if isinstance(step, bytes):
            return self._send(200, step)
        stop = step if isinstance(step, Stopped) else Stopped(step, None)
        parts = stop.step if isinstance(stop.step, list) else [stop.step]
        text = "".join(part for part in parts if isinstance(part, str))
        calls = [part for part in parts if isinstance(part, Call)]
        return self._send(200, (_message if is_anthropic else _completion)(body["model"], text, calls, stop))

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


def _error(status, is_anthropic):
    error = {"type": ERRORS.get(status, ERRORS[400])[is_anthropic], "message": f"Raw complaint about {KEY}"}
    return {"type": "error", "error": error} if is_anthropic else {"error": {**error, "param": None, "code": None}}


def _completion(model, text, calls, stop):
    message = {"role": "assistant", "content": text or None}
    if calls:
        message["tool_calls"] = [
            {
                "id": call.id,
                "type": "function",
                "function": {"name": call.name, "arguments": json.dumps(call.arguments)},
            }
            for call in calls
        ]
    if stop.lost_characters:
        last = message["tool_calls"][-1]["function"]
        last["arguments"] = last["arguments"][: -stop.lost_characters]
    choice = {"index": 0, "message": message, "finish_reason": stop.reason or ("tool_calls" if calls else "stop")}
    return {"id": "chatcmpl-1", "object": "chat.completion", "created": 0, "model": model, "choices": [choice]}


def _message(model, text, calls, stop):
    uses = [{"type": "tool_use", "id": call.id, "name": call.name, "input": call.arguments} for call in calls]
    return {
        "id": "msg_1",
        "type": "message",
        "role": "assistant",
        "model": model,
        "content": [{"type": "text", "text": text}, *uses] if text else uses,
        "stop_reason": stop.reason or ("tool_use" if calls else "end_turn"),
        "usage": {"input_tokens": 1, "output_tokens": stop.tokens},
    }
