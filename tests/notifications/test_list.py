from datetime import timedelta

import time_machine
from django.utils import timezone

from accounts.keys.services import create_key
from sharing.notifications.mails import forget_old_notices
from tests.access.test_row_security import attempt
from tests.notifications.support import says, shown
from tests.support.cast import Api, refused


def test_paging_and_marking_as_read(cast):
    for title in ("One", "Two", "Three"):
        cast.member.shares(cast.member.creates(title), cast.member2)
    api, (_, two, _) = cast.member2.api, shown(cast.member2, "id")
    first = api.get("/api/notifications", limit=2).json()
    assert [row["title"] for row in first["results"] + api.get(first["next"]).json()["results"]] == [
        "Three",
        "Two",
        "One",
    ]

    refused(cast.member.api.post(f"/api/notifications/{two}/read"), 404)
    assert cast.member2.pages.post("/-/notifications/read", {"until": two}).status_code == 302
    assert [row["title"] for row in api.get("/api/notifications", unread="true").json()["results"]] == ["Three"]
    reading_key = Api(create_key(actor=cast.member2.actor, name="Reports", scopes=["entities:read"]).secret)
    assert len(reading_key.get("/api/notifications").json()["results"]) == 3
    refused(reading_key.post("/api/notifications/read"), 403)
    assert api.post("/api/notifications/read").status_code == 204
    assert shown(cast.member2, "isRead") == [True] * 3


def test_news_starts_afresh_after_an_hour_and_is_forgotten_after_ninety_days(cast):
    item = cast.member.creates()
    says(cast.member2, item)
    cast.member.api.post("/api/notifications/read")
    with time_machine.travel(timezone.now() + timedelta(hours=2)):
        cast.member2.pages.post(f"/items/{item.id}/comments", {"body": "Later"})
    assert shown(cast.member, "isRead") == [False, True]
    with time_machine.travel(timezone.now() + timedelta(days=90, hours=1)):
        forget_old_notices()
    assert shown(cast.member, "detail") == ["Later"]


def test_nobody_writes_in_anothers_list_or_does_the_workers_job(cast):
    item, actor = cast.member.creates(visibility="private"), cast.member2.actor
    notify = "SELECT notices FROM latchkey.notify(%s, 'share', ARRAY[%s]::uuid[], NULL, 'Name', '')"
    assert not attempt(actor, notify, cast.member.email, item.id)
    assert attempt(cast.member.actor, notify, cast.member.email, item.id)
    for statement in ("UPDATE sharing_notice SET read_at = now()", "SELECT latchkey.forget_old_notices()"):
        assert not attempt(actor, statement)
    assert shown(cast.member, "isRead") == [False]
