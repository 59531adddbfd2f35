"""Release 0.1.0's own code makes a data folder and a backup, and today's takes each over."""

import json
import shutil
import tempfile
import time
from copy import deepcopy
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from tests.commands.install import Install, the_one_line
from tests.commands.test_key_marks import MISFIT, STRAY
from tests.documents.office_files import SAMPLES
from tests.support.factories import PASSWORD
from tests.support.release import released_code
from tests.support.sign_in import turn_on_two_step

pytestmark = pytest.mark.slow

PEOPLE = ["member@acme.example", "viewer@acme.example", "guest@acme.example", "owner@globex.example"]
PASSCODE = "open sesame now"
COVERED = "bilby"
# What an upgrade may change. A migration that rewrites a column on purpose adds it here, with its reason.
REWRITTEN = {
    "accounts_role": "stored afresh from the code at each migrate",
    "entities_accessfact.valid_to": "a row's period ends when its table gains a column",
    "entities_documentfile.status": "files are read again, since the release's text may hold concealed words",
    "entities_documentfile.queued_at": "the same",
    "entities_documentfile.message": "the same",
    "entities_documentpassage": "the same; `assert_works` finds their text again",
}


@pytest.fixture(scope="module")
def released():
    with tempfile.TemporaryDirectory(prefix="latchkey-install-") as folder, released_code() as release:
        install = Install(Path(folder, "data"), LATCHKEY_DEMO_PASSWORD=PASSWORD, **release)
        with install.serving("--demo"):
            made = use(install)
        made.home, made.backup = install.home, Path(folder, "backup.zip")
        install.succeeds("backup", made.backup)
        assert "core_keymark" not in columns_in(made.backup), "Today's code ran in place of the release's."
        yield made


def use(install):
    """Adds to the sample data what people hold outside the database: cookies, tokens, keys and links."""
    pair = install.request("/api/auth/token", {"email": PEOPLE[0], "password": PASSWORD})[1]

    def post(path, **body):
        status, answer = install.request(path, body, pair["access"])
        assert status < 300, answer
        return answer

    item_id = post("/api/entities", type="opportunity", title="Kept, ünïcödé", visibility="private")["id"]
    admin = install.sign_in("admin@acme.example", PASSWORD)
    assert install.request("/api/entity-types", {"slug": "folder", "name": "Folder"}, admin)[0] == 201
    manila = post("/api/entities", type="folder", title="Manila")
    links = f"/api/entities/{item_id}/links"
    revoked = post(links)
    assert install.request(f"/api/share-tokens/{revoked['id']}", token=pair["access"], method="DELETE")[0] == 204
    browser, editor = (install.browser(email, PASSWORD) for email in (PEOPLE[0], "editor@acme.example"))
    document = browser.post(f"{install.url}/api/documents", files={"file": ("Terms.txt", b"The quokka clause")}).json()
    covered = {"file": ("Offer.pdf", (SAMPLES / "black-box.pdf").read_bytes())}
    covered_link = post(
        f"/api/entities/{browser.post(f'{install.url}/api/documents', files=covered).json()['id']}/links"
    )
    assert COVERED in text_once_read(install, covered_link["token"])
    editors_pages = SimpleNamespace(
        get=lambda path: editor.get(install.url + path), post=lambda path, form: editor.post(install.url + path, form)
    )
    return SimpleNamespace(
        pair=pair,
        browser=browser,
        key=post("/api/api-keys", name="Reports", scopes=["*"])["key"],
        authenticator=turn_on_two_step(editors_pages),
        item_id=item_id,
        manila=manila,
        link=post(links)["token"],
        locked_link=post(links, password=PASSCODE)["token"],
        revoked_link=revoked["token"],
        public_link=post(f"/api/entities/{document['id']}/share-link")["token"],
        covered_link=covered_link["token"],
        seen=seen_by_each(install),
    )


def text_once_read(install, token, never=None):
    deadline = time.monotonic() + 100
    while time.monotonic() < deadline:
        answer = install.request(f"/api/share/{token}/text")[1]
        assert never is None or never not in answer["text"]
        if answer["file"]["textStatus"] == "ready":
            return answer["text"]
        time.sleep(0.2)
    raise AssertionError("The file was not read.")


def seen_by_each(install):
    seen = {}
    for email in PEOPLE:
        page = install.request("/api/entities", token=install.sign_in(email, PASSWORD))[1]
        assert page["results"] and not page["next"]
        seen[email] = {(item["id"], item["title"], item["role"]) for item in page["results"]}
    return seen


def columns_in(backup):
    with ZipFile(backup) as archive:
        return json.loads(archive.read("manifest.json"))["columns"]


def rows_in(backup, table, columns):
    places = [columns_in(backup)[table].index(column) for column in columns]
    with ZipFile(backup) as archive:
        rows = [line.split(b"\t") for line in archive.read(f"tables/{table}").splitlines()]
    return {tuple(row[place] for place in places) for row in rows}


def files_in(backup):
    with ZipFile(backup) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.startswith("files/")}


def assert_whole(released, install, folder):
    """Every value and file is still there. New tables, columns and rows are welcome."""
    upgraded = Path(folder, "upgraded.zip")
    install.succeeds("backup", upgraded)
    for table, columns in columns_in(released.backup).items():
        if table not in REWRITTEN:
            kept = [column for column in columns if f"{table}.{column}" not in REWRITTEN]
            assert rows_in(released.backup, table, kept) <= rows_in(upgraded, table, kept), table
    assert files_in(upgraded).items() >= files_in(released.backup).items() > set()


def assert_works(released, install):
    item = f"/api/entities/{released.item_id}"
    with install.serving():
        assert seen_by_each(install) == released.seen

        assert released.browser.get(install.url + item).json()["title"] == "Kept, ünïcödé"
        manila = released.browser.get(f"{install.url}/api/entities", params={"type": "folder"}).json()["results"]
        assert [{key: each[key] for key in released.manila} for each in manila] == [released.manila]
        assert "Manila" in released.browser.get(f"{install.url}/folder").text
        refreshed = install.request("/api/auth/token/refresh", {"refresh": released.pair["refresh"]})[1]
        for token in (released.pair["access"], refreshed["access"], released.key):
            assert install.request(item, token=token)[0] == 200
        # This total is found through the copy of the fields' values, which the release did not have.
        items = install.request("/api/entities", token=released.key)[1]["results"]
        staged = sum("a" in each["fields"].get("stage", "").lower() for each in items)
        assert install.request("/api/entities/count?has.fields.stage=A", token=released.key)[1]["count"] == staged > 0
        editor = {"email": "editor@acme.example", "password": PASSWORD}
        assert install.request("/api/auth/token", editor)[0] == 401
        assert install.request("/api/auth/token", {**editor, "code": released.authenticator.code(1)})[0] == 200

        assert "Kept, ünïcödé" in install.request(f"/share/{released.link}")[1]
        assert install.request(f"/api/share/{released.public_link}/file") == (200, "The quokka clause")
        assert text_once_read(install, released.public_link) == "The quokka clause"
        assert text_once_read(install, released.covered_link, never=COVERED)
        assert install.request(f"/api/share/{released.revoked_link}")[0] == 404
        assert install.request(f"/api/share/{released.locked_link}")[0] == 401
        assert install.request(f"/api/share/{released.locked_link}/auth", {"password": PASSCODE})[0] == 200
        assert released.link in str(install.request(f"{item}/links", token=released.key)[1])

        assert install.request(item, {"title": "Changed since"}, released.key, "PATCH")[0] == 200
        assert install.request(f"{item}/versions/1", token=released.key)[1]["title"] == "Kept, ünïcödé"
        assert install.request("/api/search?q=since", token=released.key)[1]["results"][0]["id"] == released.item_id
        assert_sign_ins_end_on_leaving(released, install)
    assert "Traceback" not in install.output


def assert_sign_ins_end_on_leaving(released, install):
    admin = install.sign_in("admin@acme.example", PASSWORD)
    ids = {each["email"]: each["userId"] for each in install.request("/api/members", token=admin)[1]["results"]}
    leaving = {"transferTo": ids["admin@acme.example"]}
    assert install.request(f"/api/members/{ids[PEOPLE[0]]}", leaving, admin, "DELETE")[0] == 204
    # A copy, since the answer clears the cookie.
    assert deepcopy(released.browser).get(f"{install.url}/api/me").status_code == 401
    assert install.request("/api/me", token=released.pair["access"])[0] == 401


def test_the_releases_data_folder_upgrades_under_its_own_keys_alone(released, folder):
    install = Install(released.home)

    assert MISFIT in the_one_line(install.run("serve", LATCHKEY_ENCRYPTION_KEYS=STRAY))
    assert "lost secrets.json" in the_one_line(install.run("serve", LATCHKEY_EMBEDDED_PASSWORD="made up afresh"))
    install.succeeds("migrate")

    assert_whole(released, install, folder)
    assert_works(released, install)


def test_the_releases_backup_restores_on_a_new_machine(released, folder, external_url):
    install = Install(Path(folder, "new"), DATABASE_URL=external_url)
    install.home.mkdir()
    shutil.copy(released.home / "secrets.json", install.home)

    install.succeeds("restore", released.backup)

    assert_whole(released, install, folder)
    assert_works(released, install)
