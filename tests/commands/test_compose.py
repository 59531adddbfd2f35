"""Runs the services of deploy/compose.yaml as plain processes on loopback. No container is involved."""

import json
import re
import shutil
import socket
import ssl
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
import requests
import yaml

from tests.commands.install import Install, eventually, free_port, lacking
from tests.commands.pooler import Pooler, find_programs
from tests.commands.test_metrics import MARK, TOKEN, value_in

DEPLOY = Path(__file__).parents[2] / "deploy"
PASSWORD = "a long owner's password"


def set_up(folder, host="localhost"):
    shutil.copy(DEPLOY / "set-up", folder)
    return subprocess.run([Path(folder, "set-up"), host], capture_output=True, text=True)


def variables_in(path):
    return dict(line.split("=", 1) for line in path.read_text().splitlines() if not line.startswith("#"))


def services_with(folder):
    given = variables_in(Path(folder, ".env"))
    text = re.sub(r"\$\{(\w+):\?[^}]*\}", lambda found: given[found[1]], (DEPLOY / "compose.yaml").read_text())
    return yaml.safe_load(text)["services"]


def test_secrets_are_made_once_and_kept_private(tmp_path):
    assert set_up(tmp_path, "https://example.com").returncode == 2
    assert set_up(tmp_path).returncode == 0
    made = variables_in(tmp_path / ".env")
    assert len(set(made.values())) == len(made)
    assert {(tmp_path / name).stat().st_mode & 0o777 for name in (".env", "latchkey.env")} == {0o600}
    assert "exists already" in set_up(tmp_path).stderr
    assert variables_in(tmp_path / ".env") == made


def test_only_the_proxy_is_exposed_and_no_server_has_the_owners_login(tmp_path):
    set_up(tmp_path)
    services, owners = services_with(tmp_path), variables_in(tmp_path / ".env")["OWNER_PASSWORD"]
    assert {name for name, service in services.items() if "ports" in service} == {"proxy"}
    assert {name for name, service in services.items() if owners in str(service)} == {"manage", "postgres"}
    assert all(service["cap_drop"] == ["ALL"] for service in services.values())


def shows_a_certificate(port):
    with suppress(OSError):
        return ssl.get_server_certificate(("localhost", port), timeout=30)


@contextmanager
def running_caddy(folder, port, web_port):
    if not shutil.which("caddy"):
        lacking("This takes Caddy (apt install caddy).")
    # For `localhost` Caddy is its own authority, and asks no other.
    on_loopback = f"admin off\ndefault_bind 127.0.0.1\nskip_install_trust\nhttp_port {free_port()}\nhttps_port {port}"
    text = (DEPLOY / "Caddyfile").read_text().replace("admin off", on_loopback)
    (folder / "Caddyfile").write_text(text.replace("web:8000", f"127.0.0.1:{web_port}"))
    command, variables = [shutil.which("caddy"), "run"], {"HOME": str(folder), "LATCHKEY_HOST": "localhost"}
    with (folder / "log").open("w") as log, subprocess.Popen(command, cwd=folder, env=variables, stderr=log) as caddy:
        try:
            # Its log tells of the certificate before it is in use.
            eventually(lambda: caddy.poll() is not None or shows_a_certificate(port))
            assert caddy.poll() is None, (folder / "log").read_text()
            yield next(folder.rglob("root.crt"))
        finally:
            caddy.kill()


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder, port, (binaries, _) = tmp_path_factory.mktemp("compose"), free_port(), find_programs()
    set_up(folder)
    services = services_with(folder)
    with ExitStack() as running:
        server = Pooler(Path(running.enter_context(tempfile.TemporaryDirectory(prefix="latchkey-compose-"))))
        running.enter_context(server.empty_server(binaries, *services["postgres"]["command"][1:]))
        address = f"127.0.0.1:{server.server_port}"
        psql = [binaries / "psql", f"postgres://postgres:{server.password}@{address}", "--set=ON_ERROR_STOP=1"]
        subprocess.run([*psql, "-f", DEPLOY / "roles.sql"], env=services["postgres"]["environment"], check=True)

        def install_of(name):
            given = {**variables_in(folder / "latchkey.env"), **services[name]["environment"]}
            here = {key: value.replace("@postgres/", f"@{address}/") for key, value in given.items()}
            here |= {"BASE_URL": f"https://localhost:{port}", "LATCHKEY_METRICS_TOKEN": TOKEN, "WEB_CONCURRENCY": "2"}
            return Install(folder / "data", **here)

        manage, web, worker = map(install_of, ("manage", "web", "worker"))
        manage.succeeds(*services["manage"]["command"])
        manage.succeeds("create-tenant", "--name=Acme", "--email=ann@example.com", LATCHKEY_OWNER_PASSWORD=PASSWORD)
        for name, install in (("web", web), ("worker", worker)):
            install.start(*services[name]["command"])
            running.callback(install.stop)
            install.wait_until_ready()
        authority = running.enter_context(running_caddy(folder, port, web.variables["PORT"]))

        def send(method, path, token=None, headers=(), **options):
            with requests.Session() as session:
                session.trust_env = False
                headers = {**dict(headers), **({"Authorization": f"Bearer {token}"} if token else {})}
                url = f"https://localhost:{port}{path}"
                return session.request(method, url, headers=headers, verify=authority, timeout=90, **options)

        yield SimpleNamespace(**locals())


@pytest.mark.slow
def test_the_doctor_finds_nothing_wrong_behind_the_real_proxy(stack):
    checks = ("doctor", "--strict", "settings", "database", "keys", "jobs", "proxy")
    eventually(lambda: value_in(stack.send("GET", "/-/metrics", TOKEN).text, "latchkey_job_workers"))
    for install in (stack.manage, stack.web):
        result = install.run(*checks, SSL_CERT_FILE=str(stack.authority))
        assert result.returncode == 0, result.stdout
    assert "Give the proxy a current certificate" in stack.manage.run("doctor", "proxy").stdout


@pytest.mark.slow
def test_counts_cover_every_web_process_and_outlive_them(stack):
    def counted():
        return value_in(stack.send("GET", "/-/metrics", TOKEN).text, "latchkey_requests_total", route="/login")

    before = counted()
    for done in (20, 40):
        with ThreadPoolExecutor(8) as pool:
            assert {each.status_code for each in pool.map(lambda _: stack.send("GET", "/login"), range(20))} == {200}
        assert [counted() for _ in range(4)] == [before + done] * 4
        if done == 20:
            (gunicorn,) = psutil.Process(stack.web.process.pid).children()
            for process in gunicorn.children():
                process.kill()


@pytest.mark.slow
def test_no_log_or_metric_holds_users_text_or_a_token(stack):
    send = stack.send
    access = send("POST", "/api/auth/token", json={"email": "ann@example.com", "password": PASSWORD}).json()["access"]
    made = send("POST", "/api/entities", access, json={"type": "record", "title": MARK}, headers={"X-Request-ID": MARK})
    assert made.status_code == 201
    assert send("GET", f"/api/entities?q={MARK}", access, headers={"Referer": MARK}).status_code == 200
    assert send("GET", f"/share/{MARK}?{MARK}").status_code == 404
    with socket.create_connection(("127.0.0.1", int(stack.web.variables["PORT"]))) as direct:
        direct.sendall(f"GET /share/{MARK} {MARK}\r\n\r\n".encode())
        assert b"400" in direct.recv(100)
    with stack.server.direct() as database:
        database.execute(
            "INSERT INTO procrastinate_jobs (queue_name, task_name, args, attempts) "
            "VALUES ('default', 'entities.prepare_file', %s, 9)",
            [json.dumps({"file_id": MARK})],
        )
        # The failure's detail quotes the whole row.
        database.execute("ALTER TABLE entities_entity ADD CONSTRAINT broken CHECK (false) NOT VALID")
        failed = send("POST", "/api/entities", access, json={"type": "record", "title": MARK})
    assert failed.status_code == 500
    eventually(lambda: "entities.prepare_file failed" in stack.worker.output and "SQLSTATE 23514" in stack.web.output)
    eventually(
        lambda: "not valid HTTP" in stack.web.output and stack.web.output.count(failed.headers["X-Request-ID"]) > 1
    )
    metrics = send("GET", "/-/metrics", TOKEN).text
    assert value_in(metrics, "latchkey_requests_total", route="/api/entities", status="500") == 1

    stack.web.stop()
    assert send("GET", f"/share/{MARK}", headers={"Referer": MARK}).status_code == 502
    eventually(lambda: "connection refused" in (stack.folder / "log").read_text())
    for written in (stack.web.output, stack.worker.output, (stack.folder / "log").read_text(), metrics):
        assert not [secret for secret in (MARK, access[-20:], TOKEN, PASSWORD, "ann@") if secret in written]
    after_start = stack.web.output.partition("Ctrl-C to stop.\n")[2]
    assert all(json.loads(line)["time"] for line in after_start.splitlines())
    assert not list(stack.web.home.glob("metrics-*"))
