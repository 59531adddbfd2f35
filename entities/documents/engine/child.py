"""Runs one function in a process of its own, under limits of time and memory. Arguments and result travel as JSON."""

import json
import logging
import os
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from entities.documents.engine import ProgramMissing, Unreadable

MOST_SECONDS = 60
MOST_MEMORY = 2**30
# The child is told none of the server's secrets.
PASSED_ON = ("HOME", "PATH", "PYTHONHOME", "LD_LIBRARY_PATH", "TESSDATA_PREFIX")
DAMAGED = "The file is damaged or incomplete. Save it again from the program that made it."
CRASHES = (-signal.SIGSEGV, -signal.SIGBUS, -signal.SIGFPE)


def run(function: str, *arguments: Any, seconds: int = MOST_SECONDS, memory: int = MOST_MEMORY) -> Any:
    """`function` is a module of this package and a name in it, as in `pdf.drawing.draw`. Paths arrive as text."""
    variables = {name: os.environ[name] for name in PASSED_ON if name in os.environ}
    variables["PYTHONPATH"] = str(Path(__file__).parents[3])
    command = [sys.executable, "-P", "-m", __name__, function, str(seconds), str(memory)]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    # In a session of its own, so that the programs that it starts end with it.
    with subprocess.Popen(command, env=variables, start_new_session=True, **pipes) as child:  # noqa: S603
        try:
            printed, _ = child.communicate(json.dumps(arguments, default=str).encode(), timeout=seconds)
        except subprocess.TimeoutExpired as error:
            raise Unreadable(f"Reading took more than {seconds} seconds. Split it into smaller files.") from error
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
    if child.returncode in CRASHES:
        raise Unreadable(DAMAGED)
    if child.returncode or not printed:
        raise Unreadable("The reader stopped, most likely for lack of memory. Split it into smaller files.")
    outcome, value = json.loads(printed)
    if outcome != "done":
        raise (ProgramMissing if outcome == ProgramMissing.__name__ else Unreadable)(value)
    return value


def _serve(function: str, seconds: int, memory: int) -> tuple[str, Any]:
    # The limit on processor time ends this process even if the one that waits for it has died.
    # A core dump would hold the document.
    for limit, most in ((resource.RLIMIT_CPU, 2 * seconds), (resource.RLIMIT_AS, memory), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError):  # already lower, or not offered by this system
            resource.setrlimit(limit, (most, most))
    module, _, name = function.rpartition(".")
    work = getattr(import_module(f"{__package__}.{module}"), name)
    try:
        return "done", work(*json.load(sys.stdin))
    except Unreadable as cause:
        return type(cause).__name__, str(cause)
    except MemoryError:
        return (
            "Unreadable",
            f"The file takes over {memory / 2**30:g} GB of memory to read. Split it into smaller files.",
        )
    except Exception:  # parsers raise nearly anything on a broken file
        return "Unreadable", DAMAGED


if __name__ == "__main__":
    logging.disable()
    # Whatever a library or a started program prints must not get into the answer.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as answer:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        json.dump(_serve(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])), answer)
