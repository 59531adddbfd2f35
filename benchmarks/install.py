"""One install of one size: its embedded database, `latchkey serve`, and the baseline's server beside it."""

import http.client
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from benchmarks.client import Client

ROOT = Path(__file__).resolve().parent.parent
# The benchmark must never reach a real install.
NOT_INHERITED = ("DATABASE_", "DJANGO_", "LATCHKEY_", "EMAIL_", "BASE_URL", "SECRET_KEY")


class Install:
    def __init__(self, folder: Path, size: int) -> None:
        self.size, self.home = size, folder.resolve() / f"{size}-items"
        self.port, self.baseline_port = _free_port(), _free_port()
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)}
        self.variables = {**inherited, "LATCHKEY_HOME": str(self.home), "PORT": str(self.port), "WEB_CONCURRENCY": "1"}
        self.facts: dict[str, Any] = {}
        self._facts_file = self.home / "facts.json"

    def load(self) -> None:
        if not self._facts_file.exists():
            shutil.rmtree(self.home, ignore_errors=True)
            facts = self.step("load", str(self.size))
            self._facts_file.write_text(json.dumps(facts))
        self.facts = json.loads(self._facts_file.read_text())

    def spoil(self) -> None:
        """The data is about to change, so a later run must load it afresh."""
        self._facts_file.unlink()

    def step(self, *arguments: str) -> Any:
        command = [sys.executable, "-m", "benchmarks.inside", *arguments]
        return json.loads(subprocess.check_output(command, env=self.variables, cwd=ROOT))  # noqa: S603

    @contextmanager
    def serving(self) -> Iterator[int]:
        """Gives the id of the `serve` process."""
        with _running(["config", "serve"], self.variables, self.port) as process_id:
            yield process_id

    @contextmanager
    def serving_baseline(self) -> Iterator[int]:
        """The same web server with the same settings. It needs `serving` for its database."""
        server = ["gunicorn", "--config=python:config.gunicorn", f"--bind=127.0.0.1:{self.baseline_port}"]
        variables = {**self.variables, "DJANGO_SETTINGS_MODULE": "benchmarks.baselines.settings"}
        with _running([*server, "django.core.wsgi:get_wsgi_application()"], variables, self.baseline_port) as started:
            yield started


@contextmanager
def _running(module: list[str], variables: dict[str, str], port: int) -> Iterator[int]:
    command = [sys.executable, "-m", *module]
    with subprocess.Popen(command, env=variables, cwd=ROOT, stdout=subprocess.DEVNULL) as server:  # noqa: S603
        try:
            while not _answers(port):
                if server.poll() is not None:
                    raise RuntimeError(f"{module[0]} stopped. Its last lines are above.")
                time.sleep(0.2)
            yield server.pid
        finally:
            server.terminate()


def _answers(port: int) -> bool:
    with suppress(OSError, RuntimeError, http.client.HTTPException):
        return bool(Client(port).send("/healthz"))
    return False


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])
