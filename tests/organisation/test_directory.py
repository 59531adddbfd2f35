import time

import pytest

from accounts.directory import Person, entra, graph, search
from accounts.principal import acting_as
from tests.organisation.graph_mock import SECRET, GraphMock, graph_error
from tests.organisation.support import operator_sql
from tests.support.cast import refused
from tests.support.servers import in_a_thread

pytestmark = pytest.mark.slow

MARCO, MARA = "member2@acme.example", "mara@contoso.example"
WHOLE, PARTIAL = ([MARCO, MARA], False), ([MARCO], True)


@pytest.fixture
def mock(monkeypatch):
    with in_a_thread(GraphMock()) as server:
        server.users = [{"displayName": "Mara Lind", "mail": "Mara@Contoso.example"}]
        settings = {"ORGANISATION": "acme", "TENANT_ID": "contoso", "CLIENT_ID": "app", "CLIENT_SECRET": SECRET}
        for name, value in {**settings, "LOGIN_URL": server.url, "GRAPH_URL": server.url}.items():
            monkeypatch.setenv(f"LATCHKEY_ENTRA_{name}", value)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(graph, "FIRST_BACKOFF_SECONDS", 0.01)
        graph.graph_for.cache_clear()
        yield server


def found(person, text="mar"):
    answer = person.api.get("/api/users/search", q=text).json()
    return [user["email"] for user in answer["users"]], answer["isPartial"]


def test_members_come_first_and_each_address_once(cast, mock):
    operator_sql("UPDATE accounts_user SET is_active = false WHERE id = %s", cast.viewer.id)
    mock.users += [
        {"displayName": "Marco again", "mail": MARCO.upper()},
        {"displayName": "Mary, known here as Gus", "mail": cast.guest.email},
        {"displayName": "Margaret, deactivated here", "mail": cast.viewer.email},
        {"displayName": "Marketing room", "mail": None},
        {"displayName": None, "mail": "mars@contoso.example"},
        {"displayName": "Mara again", "mail": MARA},
    ]
    actor = cast.member.actor
    with acting_as(actor):
        assert search(actor, "mar").people == [
            Person(cast.member2.id, "Marco Moretti", MARCO, False),
            Person(cast.guest.id, "Gus Grant", cast.guest.email, True),
            Person(None, "Mara Lind", MARA, True),
            Person(None, "mars@contoso.example", "mars@contoso.example", True),
        ]
    users = cast.member.api.get("/api/users/search", q="mar").json()["users"]
    assert users[2] == {"id": None, "email": MARA, "displayName": "Mara Lind"}


def test_other_tenants_guests_and_single_letters_never_reach_it(cast, mock):
    assert found(cast.stranger) == ([], False)
    refused(cast.guest.api.get("/api/users/search", q="mar"), 403)
    assert MARA not in found(cast.member, "m")[0]
    assert mock.searches == mock.tokens == []
    assert found(cast.member) == WHOLE


def test_what_is_typed_stays_inside_its_quotes(cast, mock):
    assert found(cast.member, "O'Neil\" OR \\ &$top=9+#é") == ([MARA], False)
    (request,) = mock.searches
    text = r"""O'Neil\" OR \\ &$top=9+#é"""
    assert request.path == "/v1.0/users"
    assert request.query == {
        "$search": f'"displayName:{text}" OR "mail:{text}"',
        "$filter": "accountEnabled eq true",
        "$select": "displayName,mail",
        "$top": "10",
    }


def test_pages_are_followed_as_far_as_needed_and_only_on_the_configured_host(cast, mock):
    mock.users = [{"displayName": f"Zed {n}", "mail": f"zed{n}@contoso.example"} for n in range(40)]
    assert found(cast.member, "zed") == ([user["mail"] for user in mock.users[:10]], False)
    assert len(mock.searches) == 3
    with in_a_thread(GraphMock()) as elsewhere:
        for link in (elsewhere.url, f"{mock.url}@127.0.0.1:{elsewhere.server_port}"):
            mock.script = [(200, {"value": [], "@odata.nextLink": f"{link}/v1.0/users"}, {})]
            assert found(cast.member) == PARTIAL
        mock.script = [(302, {}, {"Location": elsewhere.url})]
        assert found(cast.member) == PARTIAL
        assert elsewhere.searches == []


def test_the_token_is_kept_until_it_is_refused_or_nearly_expired(cast, mock):
    assert found(cast.member) == found(cast.member) == WHOLE
    assert len(mock.tokens) == 1
    mock.script, mock.expires_in = [graph_error(401, "InvalidAuthenticationToken")], 30
    assert (found(cast.member), len(mock.tokens)) == (WHOLE, 2)
    assert (found(cast.member), len(mock.tokens)) == (WHOLE, 3)


def test_a_short_pause_is_waited_out_and_a_long_one_holds_for_later_searches(cast, mock):
    mock.script = [graph_error(503, "serviceNotAvailable"), graph_error(429, "TooManyRequests", **{"Retry-After": 1})]
    started = time.monotonic()
    assert found(cast.member) == WHOLE
    assert time.monotonic() - started >= 1
    mock.script, mock.searches = [graph_error(503, "serviceNotAvailable", **{"Retry-After": 120})], []
    assert found(cast.member) == found(cast.editor) == PARTIAL
    assert len(mock.searches) == 1


def test_members_still_show_when_it_fails(cast, mock, monkeypatch, caplog):
    for script, cause in [
        ([graph_error(403, "Authorization_RequestDenied")], "403: 'Authorization_RequestDenied'"),
        ([graph_error(401, "InvalidAuthenticationToken")] * 2, "401"),
        ([graph_error(429, "TooManyRequests", **{"Retry-After": "soon"})] * 3, "429"),
        ([graph_error(500, "generalException")], "500"),
        ([(200, b"<html>", {})], "not a JSON object"),
        ([(200, {"value": None}, {})], "without a list"),
    ]:
        mock.script = list(script)
        assert found(cast.member) == PARTIAL
        assert mock.script == [] and cause in caplog.messages[-1]
    for name, value, cause in [
        ("CLIENT_SECRET", "mistyped", "invalid_client"),
        ("GRAPH_URL", "graph", "LATCHKEY_ENTRA_GRAPH_URL"),
        ("CLIENT_ID", "", "LATCHKEY_ENTRA_CLIENT_ID"),
    ]:
        monkeypatch.setenv(f"LATCHKEY_ENTRA_{name}", value)
        assert found(cast.member) == PARTIAL
        assert cause in caplog.messages[-1]
    assert SECRET not in caplog.text and "mistyped" not in caplog.text


def test_a_directory_that_hangs_holds_nobody_up(cast, mock, monkeypatch):
    monkeypatch.setattr(entra, "SECONDS_IN_ALL", 0.3)
    mock.released.clear()
    started = time.monotonic()
    assert found(cast.member) == PARTIAL
    assert time.monotonic() - started < graph.SECONDS_PER_CALL
