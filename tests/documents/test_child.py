import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from entities.documents.engine import ProgramMissing, Unreadable, child

JOBS = """
import os, pathlib, signal, subprocess, sys, time
from entities.documents.engine import ProgramMissing

def chatter(*given):
    os.write(1, b"noise")
    print("more noise")
    return given

def variables(): return list(os.environ)
def missing(): raise ProgramMissing("Install it.")
def incomplete(): import absent_library
def broken(): raise ValueError("words from the file")
def greedy(): return len(bytearray(2**31))
def crash(name): os.kill(os.getpid(), getattr(signal, name))

def linger(note):
    pathlib.Path(note).write_text(str(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"]).pid))
    time.sleep(60)
"""


@pytest.fixture(autouse=True)
def engine_with_jobs(tmp_path, monkeypatch):
    """The child runs only modules of its own package, so it is started from a copy that has one more."""
    engine = tmp_path / "entities" / "documents" / "engine"
    engine.mkdir(parents=True)
    for package in engine.parents[:2]:
        (package / "__init__.py").touch()
    for name in ("__init__.py", "child.py"):
        shutil.copy(Path(child.__file__).with_name(name), engine)
    (engine / "jobs.py").write_text(JOBS)
    (engine / "unloadable.py").write_text("import absent_library")
    monkeypatch.setattr(child, "__file__", str(engine / "child.py"))


def test_arguments_and_result_travel_whatever_is_printed(tmp_path):
    assert child.run("jobs.chatter", "שלום", 2, tmp_path) == ["שלום", 2, str(tmp_path)]


def test_the_child_is_told_no_secrets(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgres://secret")
    assert "DATABASE_URL" not in child.run("jobs.variables")


def test_a_missing_program_is_told_apart():
    with pytest.raises(ProgramMissing, match="Install it"):
        child.run("jobs.missing")


@pytest.mark.parametrize("job", ["jobs.incomplete", "unloadable.anything"])
def test_a_missing_library_is_not_blamed_on_the_file(job):
    with pytest.raises(ProgramMissing, match="could not load the Python module absent_library"):
        child.run(job)


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (["jobs.broken"], "^The file is damaged"),
        (["jobs.crash", "SIGSEGV"], "^The file is damaged"),
        (["jobs.crash", "SIGKILL"], "lack of memory"),
        pytest.param(
            ["jobs.greedy"],
            "over 1 GB of memory",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit"),
        ),
    ],
)
def test_a_failure_names_its_cause(job, cause):
    with pytest.raises(Unreadable, match=cause):
        child.run(*job)


@pytest.mark.slow
def test_when_time_is_up_the_programs_that_it_started_end_too(tmp_path):
    with pytest.raises(Unreadable, match="more than 2 seconds"):
        child.run("jobs.linger", tmp_path / "pid", seconds=2)
    deadline = time.monotonic() + 5
    with suppress(psutil.NoSuchProcess):
        while psutil.Process(int((tmp_path / "pid").read_text())).status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.02)
