"""What each caller does over HTTP."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from itertools import cycle
from typing import Any, NamedTuple
from uuid import UUID

from benchmarks import callers
from benchmarks.client import Client, with_session, with_token
from benchmarks.install import Install
from core.paging import LARGEST_SIZE, cursor_after

# Does the work once, and gives the seconds that it took.
Run = Callable[[], float]
# These may grow with the data.
UNBOUNDED = ("search, common word", "list, common word", "total", "sorted by score", "filter that nothing meets")
# The baseline's caller may do everything.
ONLY_WITH_AUTHORIZATION = ("role", "abilities")


class Work(NamedTuple):
    name: str
    run: Run
    baseline: Run | None = None


def work_of(install: Install, caller: str) -> list[Work]:
    return list(_of_link(install) if caller == callers.LINK else _of_person(install, caller))


def _of_person(install: Install, caller: str) -> Iterator[Work]:
    facts, person = install.facts, callers.PEOPLE[caller]
    api, pages = with_token(install.port, person), with_session(install.port, person)
    plain = Client(install.baseline_port, api.headers)
    halfway = cursor_after(datetime.fromisoformat(facts["halfway"]), UUID(int=0))
    for name, path in (("first page", "/api/entities"), ("deep page", f"/api/entities?cursor={halfway}")):
        rows = api.send(path).json["results"]
        ids = {"X-Rows": ",".join(row["id"] for row in rows)}
        _require_same(rows, plain.send("/api/baseline/list", headers=ids).json["results"])
        yield Work(name, get(api, [path]), _get_rows(plain, "/api/baseline/list", [ids["X-Rows"]]))

    # Many records in turn, since opening one again within a minute writes nothing.
    records = api.send(f"/api/entities?type=opportunity&limit={LARGEST_SIZE}").json["results"]
    first = plain.send("/api/baseline/item", headers={"X-Rows": records[0]["id"]}).json
    _require_same([api.send(f"/api/entities/{records[0]['id']}").json], [first])
    opening = get(api, [f"/api/entities/{record['id']}" for record in records])
    yield Work("open a record", opening, _get_rows(plain, "/api/baseline/item", [record["id"] for record in records]))

    for name, path in (
        ("filtered saved view", f"/api/views/{facts['view']}/rows"),
        ("search, rare word", f"/api/search?q={callers.RARE_WORD}"),
        ("search, common word", f"/api/search?q={callers.COMMON_WORD}"),
        ("list, common word", f"/api/entities?q={callers.COMMON_WORD}"),
        ("total", "/api/entities/count"),
        ("filter that nothing meets", "/api/entities?is.fields.stage=None"),
    ):
        yield Work(name, get(api, [path]))
    yield Work("list page", get(pages, ["/opportunity"]))
    yield Work("sorted by score", get(pages, ["/opportunity?sort=-score"]))
    yield Work("record page", get(pages, [record["url"] for record in records]))
    if own := facts["owned"].get(caller):
        yield Work("dialog", get(pages, [f"/items/{own}/share"]))
        yield Work("share and revoke", lambda: share_and_revoke(api, own, facts["colleague"]))


def _of_link(install: Install) -> Iterator[Work]:
    visitor, plain = Client(install.port), Client(install.baseline_port)
    for name, link in (("first page", install.facts["listed"]), ("open a record", install.facts["public"])):
        path = f"/api/share/{link['token']}"
        shown = visitor.send(path).json
        rows = ",".join([link["item"], *(pinned["id"] for pinned in shown.get("items", []))])
        _require_same([shown], [plain.send("/api/baseline/link", headers={"X-Rows": rows}).json])
        yield Work(name, get(visitor, [path]), _get_rows(plain, "/api/baseline/link", [rows]))
    yield Work("public page", get(visitor, [f"/share/{install.facts['public']['token']}"]))


def get(client: Client, paths: Sequence[str]) -> Run:
    upcoming = cycle(paths)
    return lambda: client.send(next(upcoming)).seconds


def _get_rows(client: Client, path: str, rows: Sequence[str]) -> Run:
    upcoming = cycle(rows)
    return lambda: client.send(path, headers={"X-Rows": next(upcoming)}).seconds


def share_and_revoke(api: Client, item_id: str, user_id: str) -> float:
    shares = f"/api/entities/{item_id}/shares"
    added = api.send_json(shares, "POST", {"userId": user_id, "role": "viewer", "notify": False})
    return added.seconds + api.send(f"{shares}/{added.json['id']}", "DELETE").seconds


def _require_same(ours: list[dict[str, Any]], baseline: list[dict[str, Any]]) -> None:
    blanked = dict.fromkeys(ONLY_WITH_AUTHORIZATION)
    if not ours or [row | blanked for row in ours] != [row | blanked for row in baseline]:
        raise RuntimeError("The baseline's answer is not the product's, so their times cannot be compared.")
