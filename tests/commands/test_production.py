import runpy

import pytest
from django.test import Client

from config.settings import transport
from tests.commands.install import Install

BASE_URL = "https://latchkey.example.com"


@pytest.mark.slow
def test_the_deployment_check_is_clean(folder, external_url):
    result = Install(folder, DATABASE_URL=external_url, BASE_URL=BASE_URL).run("check", "--deploy")
    assert (result.returncode, result.stderr) == (0, "")
    assert "no issues (1 silenced)" in result.stdout  # guardian's backend, which Latchkey replaces


@pytest.fixture
def behind_tls(settings, monkeypatch, database):
    monkeypatch.setenv("BASE_URL", BASE_URL)
    for name, value in runpy.run_path(transport.__file__).items():
        if name.isupper() and not name.startswith("_"):
            setattr(settings, name, value)
    return Client(headers={"Host": "latchkey.example.com"})


@pytest.mark.parametrize("headers", [{}, {"X-Forwarded-Proto": "https"}])
def test_behind_tls_cookies_are_secure_and_hsts_is_on(behind_tls, headers):
    response = behind_tls.get("/login", headers=headers)
    assert response.status_code == 200
    assert response["Strict-Transport-Security"].startswith("max-age=31536000")
    assert response.cookies["csrftoken"]["secure"]


def test_what_reached_the_proxy_unencrypted_is_sent_to_https_but_health_checks_are_not(behind_tls):
    plain = {"X-Forwarded-Proto": "http"}
    assert behind_tls.get("/login", headers=plain)["Location"] == f"{BASE_URL}/login"
    assert behind_tls.get("/healthz", headers={**plain, "Host": "web-1"}).status_code == 200
