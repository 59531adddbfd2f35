from tests.notifications.support import chooses, delivered, says, shown, stops_sharing, subjects
from tests.support.cast import refused


def test_the_daily_mail_has_what_is_unread_and_still_readable(cast):
    chooses(cast.member2, shares="daily", mentions="daily")
    kept, lost, read = (cast.member.creates(title, visibility="private") for title in ("Kept", "Lost", "Read"))
    for item in (kept, lost, read):
        cast.member.shares(item, cast.member2)
    cast.member2.api.post(f"/api/notifications/{shown(cast.member2, 'id')[0]}/read")
    says(cast.member, kept, "@Marco Moretti look")
    stops_sharing(cast.member, lost, cast.member2)
    assert delivered() == []

    (mail,) = delivered(days=1)
    assert mail.subject == f"2 notifications in {cast.acme}"
    assert "mentioned you on “Kept”: @Marco Moretti look" in mail.body
    assert ("Lost" in mail.body, "“Read”" in mail.body) == (False, False)
    assert delivered(days=2) == []


def test_never_stops_waiting_mail_and_invitations_still_go(cast):
    item = cast.member.creates()
    chooses(cast.member2, shares="never")
    chooses(cast.member, comments="daily")
    cast.member.shares(item, cast.member2)
    says(cast.member2, item)
    chooses(cast.member, comments="never")
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"email": "new@client.example", "role": "viewer"})
    assert [each.to for each in delivered(days=1)] == [["new@client.example"]]
    assert shown(cast.member2, "kind") + shown(cast.member, "kind") == ["share", "comment"]
    refused(cast.member.api.patch("/api/notifications/mail", {"shares": "weekly"}), 400, "shares")
    assert cast.member.api.get("/api/notifications/mail").json()["shares"] == "immediate"


def test_a_burst_of_comments_is_one_mail_now_and_one_later(cast):
    item = cast.member.creates("Falcon")
    says(cast.member2, item)
    assert subjects(cast.member) == ["Marco Moretti commented on “Falcon”"]
    for _ in range(3):
        says(cast.member2, item)
    assert subjects(cast.member) == []
    assert subjects(cast.member, minutes=16) == ["Marco Moretti left 3 comments on “Falcon”"]


def test_a_queued_mail_is_judged_again_as_it_leaves(cast):
    items = [cast.member.creates(title, visibility="private") for title in ("Falcon", "Heron", "Kite")]
    body = {"action": "share", "ids": [each.id for each in items], "userId": cast.member2.id, "role": "viewer"}
    assert cast.member.api.post("/api/entities/bulk", body).status_code == 200
    assert shown(cast.member2) == ["Maya Mehta shared 3 items with you"]
    stops_sharing(cast.member, items[0], cast.member2)
    assert delivered() == []
    (mail,) = delivered()
    assert (mail.subject, "Falcon" in mail.body) == ("Maya Mehta shared 2 items with you", False)
