"""Release 0.1.0's own code, from git's history, to run under today's libraries."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.commands.install import lacking

COMMIT = "6c49873"
CHECKOUT = Path(__file__).parents[2]


@contextmanager
def released_code():
    """The variables that make the `latchkey` command run it."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        lacking(f"This takes a clone that holds commit {COMMIT} (git fetch --unshallow).")
    with tempfile.TemporaryDirectory(prefix="latchkey-release-") as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield {"PYTHONPATH": folder}
