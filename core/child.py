"""Runs a module in a process of its own, under limits of time and memory. Arguments and result travel as JSON."""

import json
import logging
import os
import resource
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
# The child is told none of the server's secrets.
PASSED_ON = ("HOME", "PATH", "PYTHONHOME", "LD_LIBRARY_PATH", "TESSDATA_PREFIX")
CRASHES = (-signal.SIGSEGV, -signal.SIGBUS, -signal.SIGFPE)


class Stopped(Exception):
    """The child gave no answer. If it is neither of the kinds below, it most likely ran out of memory."""


class TooSlow(Stopped):
    pass


class Crashed(Stopped):
    pass


def ask(module: str, arguments: Sequence[Any], *, seconds: int, memory: int, root: Path = ROOT) -> Any:
    """`module` is found under `root`, and calls `answer` when it is run as a program."""
    variables = {name: os.environ[name] for name in PASSED_ON if name in os.environ}
    variables["PYTHONPATH"] = os.pathsep.join(map(str, (root, ROOT)))
    command = [sys.executable, "-P", "-m", module, str(seconds), str(memory)]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    # In a session of its own, so that the programs that it starts end with it.
    with subprocess.Popen(command, env=variables, start_new_session=True, **pipes) as child:  # noqa: S603
        try:
            printed, _ = child.communicate(json.dumps(arguments, default=str).encode(), timeout=seconds)
        except subprocess.TimeoutExpired as error:
            raise TooSlow from error
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
    if child.returncode in CRASHES:
        raise Crashed
    if child.returncode or not printed:
        raise Stopped
    return json.loads(printed)


def answer(work: Callable[..., Any]) -> None:
    logging.disable()
    seconds, memory = map(int, sys.argv[1:])
    # The limit on processor time ends this process even if the one that waits for it has died.
    # A core dump would hold the file.
    for limit, most in ((resource.RLIMIT_CPU, 2 * seconds), (resource.RLIMIT_AS, memory), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError):  # already lower, or not offered by this system
            resource.setrlimit(limit, (most, most))
    # Whatever a library or a started program prints must not get into the answer.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as result:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        json.dump(work(*json.load(sys.stdin)), result)
