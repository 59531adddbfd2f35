"""kill -9 of each part of one running install. A lock on the log holds writes between a change and its entry."""

import signal
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPException

import psutil
import psycopg
import pytest

from latchkey.environment import _generated_secrets
from tests.commands.install import Install, eventually
from tests.commands.mail_server import running_mail_server

pytestmark = pytest.mark.slow

EMAIL, PASSWORD = "member@acme.example", "a long demo password"
WRITERS, IMPORTED_ROWS = 3, 30
LOGGED_AND_MADE = """
SELECT (SELECT count(*) FROM accounts_auditevent WHERE entity_id = item.id AND action = 'item.created'),
       (SELECT count(*) FROM accounts_auditevent WHERE entity_id = item.id AND action = 'share.added')
     - (SELECT count(*) FROM entities_usergrant WHERE content_object_id = item.id)
FROM entities_entity item WHERE title = 'Written'
"""
LOGGED_BUT_ABSENT = """
SELECT FROM accounts_auditevent WHERE action = 'item.created' AND entity_id NOT IN (SELECT id FROM entities_entity)
"""


class Site(Install):
    def connect(self):
        password = _generated_secrets(self.home)["LATCHKEY_EMBEDDED_PASSWORD"]
        login = {"user": "postgres", "password": password, "dbname": "latchkey"}
        return psycopg.connect(host=str(self.home / "postgres"), port=5432, **login)

    def sql(self, statement, *parameters):
        with self.connect() as database:
            return database.execute(statement, parameters or None).fetchall()

    def child(self, word):
        (found,) = [each for each in psutil.Process(self.process.pid).children() if word in each.cmdline()]
        return found

    def kill_database(self):
        server = psutil.Process(int((self.home / "postgres/data/postmaster.pid").read_text().split()[0]))
        for process in (server, *server.children()):
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def wait_until_healthy(self):
        eventually(lambda: self.request("/healthz")[0] == 200)

    def post(self, path, body):
        return self.request(path, body, self.key)

    def start_import(self, title):
        browser, rows = self.browser(EMAIL, PASSWORD), "name\n" + f"{title}\n" * IMPORTED_ROWS
        url = browser.post(f"{self.url}/import", {"type": "opportunity"}, files={"file": ("rows.csv", rows)}).url
        return lambda: browser.post(url, {"column-0": "title", "visibility": "private"}).raise_for_status()

    def start_held_mail(self, address):
        self.inbox.held.add(address)
        item = self.post("/api/entities", {"type": "opportunity", "title": "Mailed"})[1]
        assert self.post(f"/api/entities/{item['id']}/shares", {"email": address, "role": "viewer"})[0] < 300
        eventually(lambda: self.inbox.ids_for(address))

    def wait_for_jobs(self):
        unfinished = "SELECT FROM procrastinate_jobs WHERE task_name IN ('core.deliver_mail', 'entities.import_upload')"
        eventually(lambda: not self.sql(unfinished))

    def count(self, title):
        return len(self.sql("SELECT FROM entities_entity WHERE title = %s", title))

    @contextmanager
    def log_locked(self):
        with closing(self.connect()) as database:
            database.execute("LOCK accounts_auditevent IN EXCLUSIVE MODE")
            yield

    def wait_until_blocked(self, transactions):
        eventually(lambda: len(self.sql("SELECT FROM pg_locks WHERE NOT granted")) >= transactions)


class Writers:
    """Each makes and shares items until it is refused."""

    def __init__(self, site):
        self.site, self.made, self.shared = site, [], []
        ((self.colleague,),) = site.sql("SELECT id::text FROM accounts_user WHERE email = 'member2@acme.example'")
        pool = ThreadPoolExecutor(WRITERS)
        self._runs = [pool.submit(self._write) for _ in range(WRITERS)]
        pool.shutdown(wait=False)
        eventually(lambda: len(self.shared) >= WRITERS)

    def refusals(self):
        return {run.result(120) for run in self._runs}

    def assert_nothing_is_lost(self):
        assert set(self.made) <= {key for (key,) in self.site.sql("SELECT id::text FROM entities_entity")}
        grants = self.site.sql("SELECT content_object_id::text FROM entities_usergrant")
        assert set(self.shared) <= {key for (key,) in grants}
        assert set(self.site.sql(LOGGED_AND_MADE)) == {(1, 0)}
        assert self.site.sql(LOGGED_BUT_ABSENT) == []
        assert self.site.post("/api/entities", {"type": "opportunity", "title": "Written"})[0] == 201

    def _write(self):
        try:
            for _ in range(1000):
                status, item = self.site.post("/api/entities", {"type": "opportunity", "title": "Written"})
                if status != 201:
                    return status
                self.made.append(item["id"])
                share = {"userId": self.colleague, "role": "viewer"}
                if (status := self.site.post(f"/api/entities/{item['id']}/shares", share)[0]) != 201:
                    return status
                self.shared.append(item["id"])
        except (OSError, HTTPException):
            return "cut off"
        return "never refused"


@pytest.fixture(scope="module")
def site():
    with tempfile.TemporaryDirectory(prefix="latchkey-install-") as home, running_mail_server() as inbox:
        site = Site(home, LATCHKEY_DEMO_PASSWORD=PASSWORD, EMAIL_URL=inbox.url)
        site.inbox = inbox
        with site.serving("--demo"):
            new_key = {"name": "Faults", "scopes": ["*"]}
            site.key = site.request("/api/api-keys", new_key, site.sign_in(EMAIL, PASSWORD))[1]["key"]
            yield site
        assert not (site.home / "postgres/data/postmaster.pid").exists()


def test_killing_the_web_server_or_its_worker_loses_nothing(site):
    for victim in (lambda: site.child("gunicorn").children()[0], lambda: site.child("gunicorn")):
        writers = Writers(site)
        with site.log_locked():
            site.wait_until_blocked(WRITERS)
            victim().kill()
            assert writers.refusals() == {"cut off"}
        site.wait_until_healthy()
        writers.assert_nothing_is_lost()


def test_the_jobs_of_a_killed_worker_are_finished(site):
    begin_import = site.start_import("Imported after a kill")
    site.start_held_mail("ann@client.example")
    with site.log_locked():
        begin_import()
        site.wait_until_blocked(1)
        site.child("procrastinate").kill()
        # Stands for the half minute after which a silent worker counts as dead.
        site.sql("UPDATE procrastinate_workers SET last_heartbeat = now() - interval '1 minute' RETURNING id")
    site.inbox.held.clear()

    site.wait_for_jobs()
    assert site.count("Imported after a kill") == IMPORTED_ROWS
    first, *again = site.inbox.ids_for("ann@client.example")
    assert set(again) == {first}


def test_a_job_whose_end_was_not_recorded_does_not_stay_running(site):
    site.start_held_mail("bo@client.example")
    with closing(site.connect()) as database:
        database.execute("SELECT FROM procrastinate_jobs WHERE status = 'doing' FOR UPDATE")
        site.inbox.held.clear()
        finishing = "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE NOT granted"
        eventually(lambda: site.sql(finishing))
    site.wait_for_jobs()


def test_with_the_database_killed_requests_get_503_until_serve_brings_it_back(site):
    begin_import, writers = site.start_import("Imported after an outage"), Writers(site)
    logged_before = len(site.output)
    site.process.send_signal(signal.SIGSTOP)  # or the database would be back at once
    try:
        with site.log_locked():
            site.wait_until_blocked(WRITERS)
            begin_import()
            site.wait_until_blocked(WRITERS + 1)
            site.kill_database()
        assert writers.refusals() == {503}
        with ThreadPoolExecutor(3) as pool:
            page, api, health = pool.map(site.request, ["/login", "/api/entities", "/healthz"])
        eventually(lambda: "entities.import_upload lost the database" in site.output)
        assert site.request("/static/css/base.css")[0] == 200
    finally:
        site.process.send_signal(signal.SIGCONT)
    assert (page[0], api[0], health[0]) == (503, 503, 503)
    assert "Back in a moment" in page[1]
    assert api[1]["error"]["code"] == "unavailable"

    site.wait_until_healthy()
    writers.assert_nothing_is_lost()
    site.wait_for_jobs()
    assert site.count("Imported after an outage") == IMPORTED_ROWS
    log = site.output[logged_before:]
    assert "running again" in log
    assert "Traceback" not in log
    assert "/api/entities" not in log


@pytest.mark.parametrize("with_database", [False, True], ids=["alone", "with the database"])
def test_serve_starts_again_after_it_was_killed(site, with_database):
    writers, pid_file = Writers(site), site.home / "postgres/data/postmaster.pid"
    with site.log_locked():
        site.wait_until_blocked(WRITERS)
        assert site.stop(signal.SIGKILL) == -signal.SIGKILL
        assert writers.refusals() == {"cut off"}
        if with_database:
            site.kill_database()
            # As after a reboot, when the number has passed to another process.
            pid_file.write_text(f"{psutil.Process().pid}\n" + pid_file.read_text().partition("\n")[2])

    site.start("serve")
    site.wait_until_ready()
    writers.assert_nothing_is_lost()
