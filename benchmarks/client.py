"""A thin HTTP client. A heavier one would add the same time to both sides, and flatter every ratio."""

import http.client
import json
import re
import time
from collections.abc import Iterable, Mapping
from http.cookies import SimpleCookie
from typing import Any, NamedTuple
from urllib.parse import urlencode

from benchmarks import callers

SECONDS_TO_ANSWER = 1800
JSON = {"Content-Type": "application/json"}
BOUNDARY = "latchkey-benchmark"
MULTIPART = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"}
Body = bytes | Iterable[bytes] | None


class Answer(NamedTuple):
    seconds: float
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Client:
    def __init__(self, port: int, headers: Mapping[str, str] | None = None) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=SECONDS_TO_ANSWER)
        self.headers = dict(headers or {})
        self.cookies = SimpleCookie()
        self.last_used = 0.0

    def open(
        self, path: str, method: str = "GET", body: Body = None, headers: Mapping[str, str] | None = None
    ) -> http.client.HTTPResponse:
        self.connection.request(method, path, body, {**self.headers, **(headers or {})})
        response = self.connection.getresponse()
        if response.status >= 400:
            raise RuntimeError(f"{method} {path} gave {response.status}: {response.read()[:300]!r}")
        return response

    def send(
        self, path: str, method: str = "GET", body: Body = None, headers: Mapping[str, str] | None = None
    ) -> Answer:
        if time.monotonic() - self.last_used > 1:  # the server hangs up on an idle connection
            self.connection.close()
            self.connection.connect()
        began = time.perf_counter()
        response = self.open(path, method, body, headers)
        content = response.read()
        answer = Answer(time.perf_counter() - began, content)
        self.last_used = time.monotonic()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
            self.headers["Cookie"] = "; ".join(f"{name}={each.value}" for name, each in self.cookies.items())
        return answer

    def send_json(self, path: str, method: str, body: Any) -> Answer:
        return self.send(path, method, json.dumps(body).encode(), JSON)


def with_token(port: int, person: int) -> Client:
    login = {"email": callers.address_of(person), "password": callers.PASSWORD}
    token = Client(port).send_json("/api/auth/token", "POST", login).json["access"]
    return Client(port, {"Authorization": f"Bearer {token}"})


def with_session(port: int, person: int) -> Client:
    client = Client(port)
    csrf = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', client.send("/login").body.decode())[0]
    form = {"csrfmiddlewaretoken": csrf, "login": callers.address_of(person), "password": callers.PASSWORD}
    client.send("/login", "POST", urlencode(form).encode(), {"Content-Type": "application/x-www-form-urlencoded"})
    client.send("/api/me")  # fails unless that worked
    return client
