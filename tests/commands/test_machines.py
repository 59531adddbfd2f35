"""Two web servers and a job worker, each with a home of its own, on an external PostgreSQL behind PgBouncer."""

import json
import re
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path
from secrets import token_urlsafe
from types import SimpleNamespace

import psycopg
import pytest
from cryptography.fernet import Fernet

from tests.commands.install import Install, eventually
from tests.commands.mail_server import running_mail_server
from tests.commands.pooler import SERVER_CONNECTIONS, running_pooler

pytestmark = pytest.mark.slow

TENANTS, ROUNDS = 16, 2  # an owner and a colleague in each: 32 clients
PASSWORD = "a long test password"
MAKE_TENANTS = f"""
import json
from django.contrib.auth.hashers import make_password
from accounts.models import Membership, User
from accounts.principal import member_of
from accounts.sign_in import tokens
from accounts.tenants import create_tenant
from entities.types.services import create_type

password, made = make_password({PASSWORD!r}), []
for number in range({TENANTS}):
    name = f"firm{{number:02}}"
    owner, colleague = (
        User.objects.create(email=f"{{who}}@{{name}}.example", display_name=name, password=password)
        for who in ("owner", "colleague")
    )
    tenant = create_tenant(name=name, slug=name, owner=owner)
    Membership.objects.create(tenant=tenant, user=colleague, role_id="member")
    create_type(actor=member_of(owner, tenant), slug="record", name="Record", fields=[])
    made.append([name, str(colleague.id), tokens.issue(owner).access, tokens.issue(colleague).access])
print(json.dumps(made))
"""


@pytest.fixture(scope="module")
def fleet():
    with ExitStack() as stack:
        pooler, inbox = stack.enter_context(running_pooler()), stack.enter_context(running_mail_server())
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="latchkey-install-")))
        shared = {
            "DATABASE_WEB_URL": pooler.url("latchkey_web"),
            "SECRET_KEY": token_urlsafe(50),
            "LATCHKEY_ENCRYPTION_KEYS": Fernet.generate_key().decode(),
            "EMAIL_URL": inbox.url,
        }
        operator = Install(folder / "operator", DATABASE_URL=pooler.url("latchkey_owner"), **shared)
        one, two, worker = machines = [Install(folder / name, **shared) for name in ("one", "two", "worker")]
        (folder / "files").mkdir()
        for machine in machines:
            machine.home.mkdir()
            (machine.home / "files").symlink_to(folder / "files")
        two.url = two.url.replace("127.0.0.1", "127.0.0.2")
        two.variables |= {"LATCHKEY_BIND": "127.0.0.2", "BASE_URL": two.url}

        assert "Run: latchkey migrate" in worker.run("worker").stderr
        assert (
            "must name the database's owner" in operator.run("migrate", DATABASE_URL=shared["DATABASE_WEB_URL"]).stderr
        )
        migrated = operator.run("migrate")
        assert migrated.returncode == 0, migrated.stderr
        for machine, command in zip(machines, ("web", "web", "worker"), strict=True):
            machine.start(command)
            stack.callback(machine.stop)
        made = operator.run("shell", "--no-imports", "-c", MAKE_TENANTS)
        assert made.returncode == 0, made.stderr
        for machine in machines:
            machine.wait_until_ready()
        firms = [Firm(*each, servers=(one, two)) for each in json.loads(made.stdout)]
        yield SimpleNamespace(webs=(one, two), firms=firms, inbox=inbox, pooler=pooler)

        assert [machine.output for machine in machines if re.search("ERROR|WARNING", machine.output)] == []
        assert {path.name for machine in machines for path in machine.home.iterdir()} == {"files"}


class Firm:
    """The owner shares, publishes and revokes, while the colleague reads without pause."""

    def __init__(self, name, colleague_id, owner, colleague, servers):
        self.name, self.colleague_id, self.owner, self.colleague = name, colleague_id, owner, colleague
        self.servers, self.turns = servers, 0
        self.offer, self.is_over = None, False

    def ask(self, path, token=None, body=None, method=None):
        self.turns += 1
        status, answer = self.servers[self.turns % 2].request(path, body, token, method)
        assert status < 300 or status == 404, answer
        assert set(re.findall(r"firm\d\d", str(answer))) <= {self.name}, answer
        return status, answer

    def create(self, title):
        item = {"type": "record", "title": f"{self.name} {title}", "visibility": "private"}
        return self.ask("/api/entities", self.owner, item)[1]

    def act_as_owner(self):
        try:
            self.create("unshared")
            for _ in range(ROUNDS):
                path = f"/api/entities/{self.create('offer')['id']}"
                self.ask(f"{path}/shares", self.owner, {"userId": self.colleague_id, "role": "viewer"})
                link = self.ask(f"{path}/links", self.owner, {})[1]
                offer = SimpleNamespace(
                    ways=[(path, self.colleague), (f"/api/share/{link['token']}", None)],
                    revoked=set(),
                    seen={200: threading.Event(), 404: threading.Event()},
                )
                self.offer = offer
                assert offer.seen[200].wait(120)
                self.ask(f"{path}/shares", self.owner, {"userId": self.colleague_id}, "DELETE")
                offer.revoked.add(offer.ways[0])
                self.ask(f"/api/share-tokens/{link['id']}", self.owner, method="DELETE")
                offer.revoked.add(offer.ways[1])
                # Streamed, through a server-side cursor.
                assert f"{self.name} unshared" in str(self.ask("/api/entities/export?type=record", self.owner))
                assert offer.seen[404].wait(120)
        finally:
            self.is_over = True

    def act_as_colleague(self):
        while not self.is_over:
            assert "unshared" not in str(self.ask("/api/entities", self.colleague))
            if offer := self.offer:
                statuses = {self._try(way, was_revoked=way in offer.revoked) for way in offer.ways}
                if statuses == {200} or (statuses == {404} and offer.revoked):
                    offer.seen[statuses.pop()].set()

    def _try(self, way, was_revoked):
        status, answer = self.ask(*way)
        if status == 200:
            assert not was_revoked
            assert answer["title"] == f"{self.name} offer"
        return status


def test_32_clients_get_only_their_own_answers_and_nothing_after_a_revocation(fleet):
    with ThreadPoolExecutor(2 * TENANTS) as pool:
        readers = [pool.submit(firm.act_as_colleague) for firm in fleet.firms]
        owners = [pool.submit(firm.act_as_owner) for firm in fleet.firms]
    for client in readers + owners:
        client.result()


def test_sessions_files_jobs_and_limits_are_common_to_all_machines(fleet):
    (one, two), firm = fleet.webs, fleet.firms[0]
    browser = one.browser(f"owner@{firm.name}.example", PASSWORD)
    cookies = browser.cookies.get_dict()

    document = browser.post(f"{one.url}/api/documents", files={"file": ("Notes.txt", "The quokka clause")}).json()
    assert browser.get(f"{two.url}/api/documents/{document['id']}/file", cookies=cookies).text == "The quokka clause"
    eventually(lambda: document["id"] in str(two.request("/api/entities?q=quokka", token=firm.owner)))
    assert abs(datetime.fromisoformat(document["createdAt"]) - datetime.now(UTC)) < timedelta(hours=1)

    url = browser.post(f"{one.url}/import", {"type": "record"}, files={"file": ("rows.csv", "name\nWombat\n")}).url
    browser.post(url, {"column-0": "title", "visibility": "private"}).raise_for_status()
    eventually(lambda: "Wombat" in str(two.request("/api/entities", token=firm.owner)))

    firm.ask(f"/api/entities/{document['id']}/shares", firm.owner, {"email": "ann@client.example", "role": "viewer"})
    eventually(lambda: fleet.inbox.ids_for("ann@client.example"))

    guess = {"email": "nobody@example.com", "password": "a wrong guess"}
    assert [web.request("/api/auth/token", guess)[0] for web in fleet.webs * 6] == [401] * 10 + [429] * 2


def test_a_job_that_queues_a_mail_takes_one_connection(fleet):
    firm, address = fleet.firms[1], f"owner@{fleet.firms[1].name}.example"
    path = f"/api/entities/{firm.create('memo')['id']}"
    firm.ask(f"{path}/shares", firm.owner, {"userId": firm.colleague_id, "role": "commenter"})
    firm.ask(f"{path}/comments", firm.colleague, {"body": "Agreed."})
    before = len(fleet.inbox.ids_for(address))

    with ExitStack() as stack, fleet.pooler.direct() as server:
        for _ in range(SERVER_CONNECTIONS - 1):
            stack.enter_context(psycopg.connect(fleet.pooler.url("latchkey_web"))).execute("SELECT")
        of_firm = "tenant_id = (SELECT id FROM accounts_tenant WHERE slug = %s)"
        assert server.execute(f"UPDATE sharing_notice SET mail_at = now() WHERE {of_firm}", [firm.name]).rowcount
        eventually(lambda: len(fleet.inbox.ids_for(address)) > before)


def test_no_session_state_stays_on_the_poolers_connections(fleet):
    leftovers = """
        SELECT pg_backend_pid(), (SELECT count(*) FROM pg_listening_channels())
            + (SELECT count(*) FROM pg_prepared_statements) + (SELECT count(*) FROM pg_cursors WHERE name <> '')
            + (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()),
            concat(current_setting('latchkey.user_id', true), current_setting('latchkey.link_id', true)),
            (SELECT count(*) FROM entities_entity)
    """
    fleet.firms[0].ask("/api/entities/export?type=record", fleet.firms[0].owner)
    with ExitStack() as stack:
        # Each open transaction holds one of them.
        clients = [
            stack.enter_context(psycopg.connect(fleet.pooler.url("latchkey_web"))) for _ in range(SERVER_CONNECTIONS)
        ]
        found = [client.execute(leftovers).fetchone() for client in clients]
    assert len({row[0] for row in found}) == SERVER_CONNECTIONS
    assert {row[1:] for row in found} == {(0, "", 0)}
