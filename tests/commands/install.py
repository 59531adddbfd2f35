"""A real install in a folder of its own, run through the `latchkey` command."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from email import message_from_bytes, policy
from pathlib import Path

import pytest
import requests

LATCHKEY = Path(sys.executable).with_name("latchkey")


def free_port():
    """Left in TIME_WAIT: for a minute the system hands it to nobody else, but a server that asks for it gets it."""
    with socket.create_server(("127.0.0.1", 0)) as probe, socket.create_connection(probe.getsockname()):
        probe.accept()[0].close()
        return probe.getsockname()[1]


def eventually(check, seconds=120):
    """What `check` returns, once that is true."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return result


def lacking(advice):
    return pytest.fail(advice) if os.environ.get("CI") == "true" else pytest.skip(advice)


def the_one_line(result):
    assert (result.returncode, result.stderr.count("\n")) == (1, 1), result.stderr
    assert "hunter2" not in result.stderr
    return result.stderr


def as_account(account):
    """Arguments for `subprocess`. With None, the current user."""
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []} if account else {}


class Install:
    def __init__(self, home, *, program=LATCHKEY, account=None, **variables):
        self.program, self.account = program, account
        self.home, port = Path(home), free_port()
        self.url = f"http://127.0.0.1:{port}"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
        self.variables = {
            **inherited,
            "LATCHKEY_HOME": str(home),
            "PORT": str(port),
            "WEB_CONCURRENCY": "1",
            **variables,
        }
        self.output = ""

    def run(self, *arguments, **variables):
        return subprocess.run(
            [self.program, *arguments], capture_output=True, timeout=300, **self._process_options(**variables)
        )

    def succeeds(self, *arguments, **variables):
        result = self.run(*arguments, **variables)
        assert result.returncode == 0, result.stderr
        return result

    def start(self, *arguments):
        """`output` grows as it runs. Whoever calls this must call `stop`."""
        self.output = ""
        self.process = subprocess.Popen(
            [self.program, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **self._process_options()
        )
        self._reader = threading.Thread(target=self._read, args=[self.process.stdout], daemon=True)
        self._reader.start()

    def wait_until_ready(self):
        eventually(lambda: "Ctrl-C" in self.output or not self._reader.is_alive(), seconds=300)
        assert "Ctrl-C" in self.output, self.output

    def stop(self, stop=signal.SIGTERM):
        self.process.send_signal(stop)
        # Ends only once every child has let go of the pipe.
        self._reader.join(90)
        assert not self._reader.is_alive(), self.output
        return self.process.wait(60)

    @contextmanager
    def serving(self, *arguments, stop=signal.SIGTERM):
        self.start("serve", *arguments)
        try:
            self.wait_until_ready()
            yield self.process
        finally:
            status = self.stop(stop)
        assert status == 0, self.output

    def _read(self, pipe):
        with pipe:
            for line in pipe:
                self.output += line

    def _process_options(self, **variables):
        return {
            "env": {**self.variables, **variables},
            "cwd": "/",
            "stdin": subprocess.DEVNULL,
            "text": True,
            **as_account(self.account),
        }

    def request(self, path, body=None, token=None, method=None):
        headers = {"Content-Type": "application/json", **({"Authorization": f"Bearer {token}"} if token else {})}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=90)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            text = response.read().decode()
            return response.status, json.loads(text) if text and "json" in response.headers["Content-Type"] else text

    def mailed(self, pattern, to=None):
        """The pattern's first group, once a mail in the outbox has it."""

        def match():
            for path in (self.home / "outbox").glob("*.eml"):
                mail = message_from_bytes(path.read_bytes(), policy=policy.default)
                if to in (None, mail["To"]) and (found := re.search(pattern, mail.get_body(["plain"]).get_content())):
                    return found[1]
            return None

        return eventually(match)

    def browser(self, email, password):
        """A signed-in session that sends its CSRF token."""
        session = requests.Session()
        session.trust_env = False
        session.get(f"{self.url}/login")
        form = {"login": email, "password": password, "csrfmiddlewaretoken": session.cookies["csrftoken"]}
        assert session.post(f"{self.url}/login", form, allow_redirects=False).status_code == 302
        session.headers.update({"X-CSRFToken": session.cookies["csrftoken"], "Connection": "close"})
        return session

    def sign_in(self, email, password):
        return self.request("/api/auth/token", {"email": email, "password": password})[1]["access"]
