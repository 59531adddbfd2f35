"""Requests a second under wrk: of today's code, of the release and of the floor, which take turns."""

import math
import re
import statistics
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import callers
from benchmarks.client import with_session, with_token
from benchmarks.install import Install
from benchmarks.progress import say
from core.paging import LARGEST_SIZE

CLIENTS, WORKERS, ROUNDS = 16, 2, 9
# wrk leaves requests under way, which would take the start of the next server's turn.
SECONDS_TO_SETTLE = 0.5
SCRIPT = Path(__file__).with_name("in_turn.lua")
# How many times the release's rate each is meant to reach.
TARGETS = {"API list": 3, "API open": 2.5, "public page": 2.5, "list page": 2, "record page": 2}


class Load(NamedTuple):
    port: int
    paths: Sequence[str]
    headers: Mapping[str, str]

    def rate(self, seconds: int) -> float:
        headers = [f"--header={name}: {value}" for name, value in self.headers.items()]
        options = ["--threads=1", f"--connections={CLIENTS}", f"--duration={seconds}s", "--timeout=30s", *headers]
        command = ["wrk", *options, f"--script={SCRIPT}", f"http://127.0.0.1:{self.port}", "--", *self.paths]
        report = subprocess.check_output(command, text=True)  # noqa: S603
        time.sleep(SECONDS_TO_SETTLE)
        if not re.search(r"^Not 200: 0$", report, re.M):
            raise RuntimeError(f"Some answers were not the page that was asked for:\n{report}")
        # A server that has only just started may answer nothing in a second.
        return float(re.findall(r"Requests/sec:\s*([\d.]+)", report)[0]) or self.rate(seconds * 2)


def measure(today: Install, release: Install, seconds: float) -> Iterator[dict[str, Any]]:
    with today.serving(WORKERS), release.serving(WORKERS), today.serving_floor(WORKERS):
        ours, released = _loads(today), _loads(release)
        for work in TARGETS:
            say(f"throughput: {work}")
            loads = {"today": ours[work], "release": released[work]}
            if work.startswith("API"):
                loads["floor"] = Load(today.floor_port, ours[work].paths, {})
            yield {"work": work, **_in_turn(loads, seconds)}


def _in_turn(loads: dict[str, Load], seconds: float) -> dict[str, float]:
    """The mean of the rounds, after one to warm up. With no seconds to spend, only that one."""
    warm_up = {name: load.rate(1) for name, load in loads.items()}
    rounds = [{name: load.rate(math.ceil(seconds)) for name, load in loads.items()} for _ in range(ROUNDS) if seconds]
    return {name: statistics.mean(each[name] for each in rounds or [warm_up]) for name in loads}


def _loads(install: Install) -> dict[str, Load]:
    member = callers.PEOPLE["member"]
    api, pages = with_token(install.port, member), with_session(install.port, member)
    records = api.send(f"/api/entities?type=opportunity&limit={LARGEST_SIZE}").json["results"]
    return {
        "API list": Load(install.port, ["/api/entities"], api.headers),
        "API open": Load(install.port, [f"/api/entities/{record['id']}" for record in records], api.headers),
        "public page": Load(install.port, [f"/share/{install.facts['public']['token']}"], {}),
        "list page": Load(install.port, ["/opportunity"], pages.headers),
        "record page": Load(install.port, [record["url"] for record in records], pages.headers),
    }
