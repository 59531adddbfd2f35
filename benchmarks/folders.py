"""Holding, sharing and moving folders, over HTTP."""

from collections.abc import Iterator
from typing import Any

from benchmarks import callers
from benchmarks.client import Client, with_token
from benchmarks.install import Install
from benchmarks.progress import say
from benchmarks.timing import compared
from benchmarks.work import Run, get, share_and_revoke


def measure(install: Install, seconds: float) -> dict[str, Any]:
    with install.serving():
        member, keeper = (with_token(install.port, each) for each in (callers.PEOPLE["member"], callers.KEEPER))
        return {
            "size": install.size,
            "firstPage": _first_pages(install, member, seconds),
            "sharing": _sharing(install, member, keeper, seconds),
            "moves": list(_moves(install, keeper)),
        }


def _first_pages(install: Install, member: Client, seconds: float) -> list[dict[str, Any]]:
    say("folders: first page")
    holders = {name: with_token(install.port, number) for name, number in callers.HOLDERS.items()}
    if not all(api.send("/api/entities").json["results"] for api in holders.values()):
        raise RuntimeError("The holder of a folder finds nothing in it.")
    runs = {name: get(api, ["/api/entities"]) for name, api in holders.items()}
    return _against(get(member, ["/api/entities"]), runs, seconds)


def _sharing(install: Install, member: Client, keeper: Client, seconds: float) -> list[dict[str, Any]]:
    say("folders: share and revoke")
    facts = install.facts
    return _against(
        lambda: share_and_revoke(member, facts["owned"]["member"], facts["colleague"]),
        {"the large folder": lambda: share_and_revoke(keeper, facts["folders"]["large"], facts["colleague"])},
        seconds,
    )


def _against(baseline: Run, runs: dict[str, Run], seconds: float) -> list[dict[str, Any]]:
    times = compared([baseline, *runs.values()], seconds)
    return [{"case": name, **times[run], "baseline": times[baseline]} for name, run in runs.items()]


def _moves(install: Install, keeper: Client) -> Iterator[dict[str, Any]]:
    """Each once. The folder ends where it began, so that kept data serves again."""
    folders = install.facts["folders"]
    for name, change in (
        ("into another folder", {"parentId": folders["place"]}),
        ("out of it", {"parentId": None}),
        ("into a workspace", {"workspaceId": folders["workspace"]}),
        ("out of the workspace", {"workspaceId": None}),
    ):
        say(f"folders: moving {name}")
        answer = keeper.send_json(f"/api/entities/{folders['large']}", "PATCH", {**change, "confirmWidening": True})
        yield {"move": name, "seconds": answer.seconds}
