"""Installs outside the checkout. Dependencies are borrowed from the running environment, so nothing is downloaded."""

import os
import pwd
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

from tests.commands.install import Install, as_account, eventually, lacking

pytestmark = pytest.mark.slow

CHECKOUT = Path(__file__).parents[2]
PYTHON = f"python{sys.version_info.major}.{sys.version_info.minor}"
PASSWORD = "a long demo password"
OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir")


def run(*command):
    variables = {name: value for name, value in os.environ.items() if not name.startswith(("GIT_", "PYTHONPATH"))}
    subprocess.run(command, env=variables, check=True, timeout=300, umask=0o022, cwd="/")


def works_for(account, python, code="pass"):
    with suppress(OSError):
        return subprocess.run([python, "-I", "-c", code], cwd="/", **as_account(account)).returncode == 0
    return False


def ordinary_account():
    return pwd.getpwnam("nobody") if os.geteuid() == 0 else None


@pytest.fixture(scope="module")
def home():
    """One for both installs, since filling a database is the slow part."""
    with tempfile.TemporaryDirectory(prefix="latchkey-install-") as path:
        if account := ordinary_account():
            shutil.chown(path, account.pw_uid, account.pw_gid)
        yield path


def install_from(source, folder, home):
    account = ordinary_account()
    folder.chmod(0o755)
    pythons = [Path(sys.executable).resolve(), Path("/usr/bin", PYTHON)]
    python = next((each for each in pythons if works_for(account, each)), None)
    if python is None:
        lacking(f"This takes a {PYTHON} that an ordinary user can run (apt install {PYTHON}).")
    libraries, venv = Path(sysconfig.get_path("purelib")), folder / "venv"
    if not works_for(account, python, f"open({str(libraries / 'django/__init__.py')!r})"):
        libraries = shutil.copytree(libraries, folder / "libraries")
        run("chmod", "-R", "a+rX", libraries)
    run(python, "-m", "venv", "--without-pip", venv)
    # Python does not follow the .pth files of a folder added in this way, so the checkout stays out of reach.
    borrowed = venv / "lib" / PYTHON / "site-packages/borrowed.pth"
    borrowed.write_text(str(libraries))
    borrowed.chmod(0o644)
    run(venv / "bin/python", "-m", "pip", "install", *OFFLINE, "--ignore-installed", source)
    return Install(
        home,
        program=venv / "bin/latchkey",
        account=account,
        LATCHKEY_DEMO_PASSWORD=PASSWORD,
        PYTHONPATH="",
        HOME=home,
    )


def assert_serves_the_demo(install):
    with install.serving("--demo"):
        browser = install.browser("member@acme.example", PASSWORD)
        pages = [browser.get(install.url + path) for path in ("/opportunity", "/api/docs")]
        assert [page.status_code for page in pages] == [200, 200]
        assert "Maya Mehta" in pages[0].text
        named = {path for page in pages for path in re.findall(r'"(/static/[^"]+)"', page.text)}
        assert "/static/css/base.css" in named
        assert [path for path in named if not browser.get(install.url + path).ok] == []

        document = browser.post(f"{install.url}/api/documents", files={"file": ("Notes.txt", "The quokka")}).json()
        eventually(lambda: document["id"] in browser.get(f"{install.url}/api/entities?q=quokka").text)
    assert "Traceback" not in install.output

    (package,) = install.program.parents[1].glob("lib/*/site-packages/config")
    for assets in ("templates", "static"):
        assert files_in(package / "assets" / assets) == files_in(CHECKOUT / assets)


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("[!.]*") if path.is_file()}


def test_the_wheel_runs_as_an_ordinary_user(folder, home):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, CHECKOUT)
    (wheel,) = Path(folder).glob("latchkey-*.whl")
    assert_serves_the_demo(install_from(wheel, Path(folder), home))


def test_an_install_from_git_runs_as_an_ordinary_user(folder, home):
    if not shutil.which("git"):
        lacking("This takes git (apt install git).")
    # A repository of its own, so that uncommitted changes are tested too.
    repository = Path(folder, "repository")
    run("git", "init", "--quiet", repository)
    git = ("git", f"--git-dir={repository}/.git", f"--work-tree={CHECKOUT}", "-C", CHECKOUT)
    run(*git, "add", "--all")
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.com")
    run(*git, *author, "commit", "--quiet", "--no-gpg-sign", "--no-verify", "--message=Test")
    assert_serves_the_demo(install_from(f"git+file://{repository}", Path(folder), home))
