import csv
import io
from types import SimpleNamespace
from uuid import uuid4

import pytest
import time_machine
from django.db import ProgrammingError

from accounts.principal import Principal, acting_as
from entities.saved_views.services import create_view
from sharing.shares.services import share_item, share_quietly
from sharing.tasks import remind_of_expiries
from tests.folders.support import folder, record
from tests.organisation.support import in_days, logged, new_key, operator_sql, workspace_with
from tests.support import factories
from tests.support.cast import refused, stored
from tests.support.database import snapshot, sql, sql_as
from tests.support.mail import queued_mail
from tests.support.reads import rows_read


@pytest.fixture
def exposed(cast):
    """A hidden item with a link and each kind of share, and a public one in a workspace with a guest reviewer."""
    team = factories.TeamFactory(tenant=cast.acme)
    factories.TeamMemberFactory(team=team, user=cast.guest.user)
    hidden = cast.member.creates("Zebra", visibility="private")
    link = cast.member.links(hidden, name="Zebra link")
    for who in ({"user_id": cast.guest.id}, {"team_id": team.id}, {"email": "client@example.com"}):
        share_item(actor=cast.member.actor, item_id=hidden.id, role="viewer", **who)
    cast.member.shares(hidden, cast.member2, "editor")
    public = cast.editor.creates("=Brochure", workspace_id=workspace_with(cast, guest="viewer").id)
    cast.editor.publishes(public)
    return SimpleNamespace(hidden=hidden, public=public, link=link)


def report(person, **query):
    return {row["kind"]: row for row in person.api.get("/api/exposure", **query).json()["results"]}


def change(person, action, rows, **options):
    body = {"action": action, "ids": [row["id"] for row in rows.values()], **options}
    outcome = person.api.post("/api/exposure/bulk", body).json()
    kinds = {row["id"]: kind for kind, row in rows.items()}
    assert len(outcome["changed"]) + len(outcome["unchanged"]) == len(rows)
    return {kinds[each["id"]]: each["code"] for each in outcome["unchanged"]}


def test_admins_see_every_way_out_and_members_their_own(cast, exposed):
    rows = report(cast.admin)
    assert rows.keys() == {"link", "guest", "team", "pending", "public_link", "reviewer"}
    assert (rows["link"]["title"], rows["link"]["ownerName"]) == (None, cast.member.name)
    assert (rows["public_link"]["title"], rows["public_link"]["linkName"]) == ("=Brochure", None)
    assert report(cast.member).keys() == {"link", "guest", "team", "pending"}
    assert report(cast.member)["link"]["linkName"] == "Zebra link"
    assert (
        report(cast.editor).keys() == report(cast.admin, ownerId=cast.editor.id).keys() == {"public_link", "reviewer"}
    )
    assert report(cast.member2) == report(cast.stranger) == report(cast.member2, ownerId=cast.member.id) == {}
    for path in ("/api/exposure", "/api/exposure/export"):
        refused(cast.guest.api.get(path), 403)
    assert new_key(cast.admin.api, "members:read").get("/api/exposure").json()["results"] == []
    for principal in (Principal(), cast.guest.actor, Principal(user_id=cast.stranger.id, tenant_id=cast.acme.id)):
        assert sql_as(principal, "SELECT * FROM latchkey.exposure_report(NULL)") == []
        assert sql_as(principal, "SELECT * FROM latchkey.reach_of(%s, NULL, NULL, 9)", cast.member.id) == []

    text = b"".join(cast.admin.api.get("/api/exposure/export").streaming_content).decode("utf-8-sig")
    assert sorted(row["title"] for row in csv.DictReader(io.StringIO(text))) == [""] * 5 + ["'=Brochure"]
    assert exposed.link["token"] not in text + cast.admin.pages.get("/exposure").text

    cast.owner.sets("external_sharing", "off")
    assert report(cast.admin).keys() == {"reviewer"}


def test_flags_filters_order_and_pages(cast, exposed, anonymous):
    anonymous.get(f"/api/share/{exposed.link['token']}")
    cast.guest.pages.get(f"/deal/{exposed.hidden.id}")
    assert {kind for kind, row in report(cast.admin).items() if row["lastUsedAt"]} == {"link", "guest", "team"}
    assert report(cast.member, flag="neverExpires").keys() == {"guest", "team", "pending"}
    assert report(cast.admin, flag="unused") == report(cast.admin, q="zebra") == {}
    operator_sql("UPDATE entities_link SET created_at = now() - interval '91 days'")
    assert report(cast.admin, flag="unused").keys() == {"public_link"}
    assert report(cast.admin, q="CLIENT@").keys() == report(cast.admin, kind="pending").keys() == {"pending"}
    first = cast.admin.api.get("/api/exposure", sort="expiresAt", limit=4).json()
    rows = first["results"] + cast.admin.api.get(first["next"]).json()["results"]
    assert rows[0]["kind"] == "link" and len({row["id"] for row in rows}) == len(rows) == 6
    for name in ("flag", "kind", "ownerId", "sort", "cursor"):
        refused(cast.admin.api.get("/api/exposure", **{name: "nonsense"}), 400, name)


def test_each_order_and_the_totals_of_an_empty_page(cast, exposed, anonymous):
    anonymous.get(f"/api/share/{exposed.link['token']}")
    keys = {
        "owner": lambda row: (row["ownerName"] or "").lower(),
        "createdAt": lambda row: row["createdAt"],
        "expiresAt": lambda row: row["expiresAt"] or "never",
        "lastUsedAt": lambda row: row["lastUsedAt"] or "",
    }
    for name, key in keys.items():
        rising, falling = (list(report(cast.admin, sort=sign + name).values()) for sign in ("", "-"))
        assert len(rising) == 6 and rising == falling[::-1] == sorted(rising, key=lambda row: (key(row), row["id"]))
    for query, totals in (("flag=paused", [6, 5, 0, 0, 0]), ("kind=link", [1, 0, 0, 0, 0]), ("q=nobody", [0] * 5)):
        context = cast.admin.pages.get(f"/exposure?{query}").context
        assert ([total for *_, total in context["tabs"]], len(context["rows"])) == (totals, query == "kind=link")


def test_a_guests_shares_in_another_organisation_stay_out_of_the_report(cast, exposed):
    before = report(cast.admin)
    factories.MembershipFactory(tenant=cast.stranger.actor.tenant, user=cast.guest.user, role_id="guest")
    cast.stranger.shares(cast.stranger.creates(), cast.guest)
    assert len(cast.admin.api.get("/api/exposure").json()["results"]) == len(before)


def test_an_owner_sees_their_item_on_the_list_of_anothers_link(cast):
    item = cast.member.creates()
    cast.member.shares(item, cast.editor, "owner")
    cast.editor.links(create_view(actor=cast.editor.actor, name="Zebra view", payload={"type": "deal"}))
    rows = report(cast.member)
    assert (rows["pin"]["through"], report(cast.admin)["link"]["pinned"]) == (cast.editor.name, 1)
    assert "Zebra" not in str(rows)
    assert change(cast.member, "revoke", rows) == {"pin": "conflict"}


def test_an_admin_narrows_and_revokes_but_only_an_owner_prolongs(cast, exposed):
    rows, before = report(cast.admin), snapshot()
    for person in (cast.member2, cast.stranger):
        assert set(change(person, "revoke", {**rows, "made up": {"id": str(uuid4())}}).values()) == {"not_found"}
        ids = (exposed.hidden.id, rows["guest"]["id"])
        call = "SELECT latchkey.remove_share_as_admin(%s, %s), latchkey.bring_end_forward_as_admin(%s, %s, now())"
        assert sql_as(person.actor, call, *ids, *ids) == [(False, None)]
    for options in ({}, {"expiresAt": in_days(-1)}, {"expiresAt": None}):
        body = {"action": "expire", "ids": [rows["link"]["id"]], **options}
        refused(cast.admin.api.post("/api/exposure/bulk", body), 400, "expiresAt")
    assert snapshot() == before

    assert change(cast.admin, "expire", rows, expiresAt=in_days(2)) == {"public_link": "conflict"}
    assert report(cast.admin, flag="neverExpires").keys() == {"public_link"}
    own = report(cast.member)
    assert change(cast.admin, "expire", own, expiresAt=in_days(5)) == dict.fromkeys(own, "forbidden")
    assert report(cast.member) == own
    assert change(cast.member, "expire", own, expiresAt=in_days(5)) == {}

    assert change(cast.member, "revoke", {"pending": own["pending"]}) == {}
    assert change(cast.admin, "revoke", rows) == {"pending": "not_found"}
    assert report(cast.admin) == {} and stored(exposed.public).visibility == "tenant"
    assert not cast.guest.can_read(exposed.hidden) and cast.member2.can_read(exposed.hidden)
    assert [event.actor_id for event in logged("share.removed")] == [cast.member.id, cast.admin.id, cast.admin.id]
    assert f"removed {cast.guest.name}" in cast.member.pages.get(f"/deal/{exposed.hidden.id}").text


def test_what_one_person_can_reach(cast, exposed):
    def reach(asker, person):
        first = asker.api.get("/api/exposure/reach", userId=person.id, limit=1).json()
        rows = first["results"] + (asker.api.get(first["next"]).json()["results"] if first["next"] else [])
        return {row["entityId"]: (row["title"], row["role"]) for row in rows}

    hidden, public = str(exposed.hidden.id), str(exposed.public.id)
    assert reach(cast.admin, cast.guest) == {hidden: (None, "viewer"), public: ("=Brochure", "viewer")}
    assert reach(cast.admin, cast.member2) == {hidden: (None, "editor"), public: ("=Brochure", "commenter")}
    assert reach(cast.admin, cast.viewer).keys() == {public}
    assert reach(cast.member, cast.guest) == {hidden: ("Zebra", "viewer")}
    assert reach(cast.member2, cast.guest) == {}
    assert "Zebra" not in cast.admin.pages.get("/exposure/reach", {"userId": cast.guest.id}).text
    refused(cast.stranger.api.get("/api/exposure/reach", userId=cast.guest.id), 400, "userId")


def test_owners_are_reminded_once_of_each_end_of_what_is_in_use(cast, anonymous):
    item = cast.member.creates("Plan", visibility="private")
    used = cast.member.links(item, name="Used", expiresAt=in_days(5))
    cast.member.links(item, name="Idle", expiresAt=in_days(5))
    for person in (cast.member2, cast.guest):
        cast.member.shares(item, person, expires_at=in_days(5))
    anonymous.get(f"/api/share/{used['token']}")
    cast.member2.pages.get(f"/deal/{item.id}")

    def mails_after(days):
        with time_machine.travel(in_days(days)):
            remind_of_expiries(timestamp=0)
        return queued_mail(cast.member.email)

    assert mails_after(0) == []
    (mail,) = mails_after(3)
    assert "“Used”" in mail.text and cast.member2.name in mail.text
    assert not [word for word in ("Idle", cast.guest.name, used["token"]) if word in mail.text]
    assert len(mails_after(4)) == 1
    cast.member.api.patch(f"/api/share-tokens/{used['id']}", {"expiresAt": in_days(6)})
    _, again = mails_after(4)
    assert "“Used”" in again.text and cast.member2.name not in again.text
    with pytest.raises(ProgrammingError, match="Only the worker"):
        sql_as(cast.admin.actor, "SELECT * FROM latchkey.take_due_reminders()")


def test_a_link_with_a_passcode_says_so(cast):
    item = cast.member.creates()
    plain, locked = cast.member.links(item), cast.member.links(item, password="open sesame")
    rows = cast.admin.api.get("/api/exposure").json()["results"]
    assert {row["id"]: row["hasPassword"] for row in rows} == {plain["id"]: False, locked["id"]: True}
    assert cast.admin.pages.get("/exposure").text.count("Anyone with the link and its passcode") == 1


def test_each_share_with_an_invited_address_is_judged_once(cast):
    rooms = [folder(cast.member) for _ in range(8)]
    cast.member.shares(rooms[0], cast.member2, "editor")
    record(cast.member2, rooms[0])
    for room in rooms:
        share_quietly(actor=cast.member.actor, item_id=room.id, email="client@example.com", role="viewer")
    with acting_as(cast.admin.actor), rows_read() as read:
        kinds = sql("SELECT kind FROM latchkey.exposure_report(NULL) ORDER BY kind")
    assert kinds == [("inherited",), *[("pending",)] * len(rooms)]
    assert read["entities_pendingshare"] <= 4 * len(rooms)
