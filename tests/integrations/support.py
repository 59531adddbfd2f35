"""Another system on loopback, and what the worker would do."""

import json
from contextlib import suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from uuid import uuid4

import time_machine
from django.test import Client
from django.utils import timezone
from procrastinate.contrib.django import app
from standardwebhooks import Webhook, WebhookVerificationError

from tests.support.database import sql
from tests.support.servers import in_a_thread


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.calls.append(SimpleNamespace(path=self.path, headers=self.headers))
        self._answer(self.server.status)

    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        call = SimpleNamespace(path=self.path, headers=self.headers, body=body, event=None)
        with suppress(WebhookVerificationError):
            call.event = Webhook(server.secrets[self.path]).verify(body, dict(self.headers))
        server.calls.append(call)
        self._answer(server.status if call.event else 401)

    def _answer(self, status):
        server = self.server
        server.meanwhile()
        with suppress(OSError):  # the caller may have been killed
            self.send_response(status)
            for name, value in {"Content-Length": len(server.body), **server.headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(server.body)

    def log_message(self, *arguments):
        pass


class OtherSystem(ThreadingHTTPServer):
    """Checks each POST with the specification's own library, and refuses one that does not verify."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.origin = f"http://127.0.0.1:{self.server_port}"
        self.status, self.headers, self.body = 200, {}, b""
        self.calls, self.secrets, self.connections = [], {}, 0
        self.meanwhile = lambda: None

    def verify_request(self, *arguments):
        self.connections += 1
        return True

    def heard(self, path="/in"):
        calls = [call for call in self.calls if call.path == path]
        assert all(call.event for call in calls), "A signature did not verify."
        return [(call.event["type"], call.event["data"]["entityId"]) for call in calls]

    def subscribe(self, person, events=("*",), path="/in", **more):
        webhook = made(person, "webhooks", url=self.origin + path, events=events, **more)
        self.secrets[path] = webhook.secret
        return webhook


def other_system():
    return in_a_thread(OtherSystem())


def made(person, kind, **body):
    response = person.api.post(f"/api/{kind}", body)
    assert response.status_code == 201, response.content
    row = response.json()
    return SimpleNamespace(**row, path=f"/api/{kind}/{row['id']}", page=f"/-/integrations/{kind}/{row['id']}")


def listed(person, path):
    response = person.api.get(path)
    assert response.status_code == 200, response.content
    return response.json()["results"]


def work():
    """As the web's role, with no principal. A job may queue the next."""
    app.tasks["integrations.queue_due"](timestamp=0)
    take = (
        "DELETE FROM procrastinate_jobs WHERE starts_with(task_name, 'integrations.') RETURNING task_name, args::text"
    )
    while jobs := sql(take):
        for name, arguments in jobs:
            app.tasks[name](**json.loads(arguments))


def work_in(**delay):
    with time_machine.travel(timezone.now() + timedelta(**delay)):
        work()


def signed(secret, body, message_id, at=None):
    at = at or timezone.now()
    signature = Webhook(secret).sign(message_id, at, body)
    return {"webhook-id": message_id, "webhook-timestamp": str(int(at.timestamp())), "webhook-signature": signature}


def send_to(endpoint, message, message_id=None, *, at=None, **headers):
    body = message if isinstance(message, str) else json.dumps(message, default=str)
    headers = signed(endpoint.secret, body, message_id or f"msg_{uuid4().hex}", at) | headers
    client = Client(enforce_csrf_checks=True)
    return client.post(f"/-/hooks/{endpoint.id}", body, content_type="application/json", headers=headers)
