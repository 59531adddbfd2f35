"""How a link's address arrives from a mail or a chat: with punctuation after it, and a robot ahead of the reader."""

from urllib.parse import quote

import pytest
from django.test import Client

from tests.support.cast import refused

ENDINGS = [
    ".",
    "/",
    "./",
    "/.",
    "//",
    ").",
    ",",
    ">",
    "_",
    "*",
    "”",
    "。请看",
    "|label",
    ".Thanks",
    " ",
    "\u200b",
    "/\n",
]
IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15E148"
ANDROID = "Mozilla/5.0 (Linux; Android 14; CUBOT X70; wv) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0 Mobile"
ROBOTS = [
    "Slackbot-LinkExpanding 1.0 (+https://api.slack.com/robots)",
    "WhatsApp/2.23.20.0 A",
    "TelegramBot (like TwitterBot)",
    "Mozilla/5.0 (compatible; Discordbot/2.0; +https://discordapp.com)",
    "Mozilla/5.0 (Windows NT 6.1; WOW64) SkypeUriPreview Preview/0.5 skype-url-preview@microsoft.com",
    "Mozilla/5.0 (Macintosh) AppleWebKit/601.2.4 (KHTML, like Gecko) Safari/601.2.4 facebookexternalhit/1.1 Facebot",
    "Mozilla/5.0 (X11) AppleWebKit/537.36 Chrome/56.0 Safari/537.36 Google-PageRenderer Google (+https://google.com/)",
]
READERS = [
    *(f"{IPHONE} {app}" for app in ("Slack/24.06", "WhatsApp/2.24.12", "[LinkedInApp]/9.29", "[FBAN/FBIOS]")),
    *(f"{ANDROID} {app}" for app in ("WA4A/2.25.1", "Viber/22.9", "MetaIAB Facebook", "Telegram-Android/11.2")),
    "curl/8.5.0",
    "python-requests/2.32",
    "",
]


@pytest.fixture
def link(cast):
    return cast.member.links(cast.member.creates("Zebra merger", visibility="private"))


def use_of(cast, link):
    report = cast.member.api.get(f"/api/share-tokens/{link['id']}").json()
    return report["opens"], report["downloads"]


def test_punctuation_after_a_live_link_leads_to_the_link(cast, link, client):
    path = f"/share/{link['token']}"
    for ending in ENDINGS:
        response = client.get(path + quote(ending), follow=True)
        assert response.redirect_chain == [(path, 302)], ending
        assert "Zebra merger" in response.text
    assert use_of(cast, link) == (len(ENDINGS), 0)
    assert client.get(f"{path}/download/?format=json")["Location"] == f"{path}/download?format=json"


def test_a_dead_address_sends_nobody_to_their_records(cast, link, client):
    path = f"/share/{link['token']}"
    for address in (f"{path}x", path[:-1], f"{path}/nothing", f"{path}/items/1", f"{path}/text", "/share/", "/share"):
        for browser in (client, cast.member.pages):
            response = browser.get(address)
            assert response.status_code == 404 and "Go to Home" not in response.text, address
    assert "Go to Home" not in client.get(f"{path}/download?format=nonsense").text
    assert "Go to Home" in cast.member.pages.get("/no/such/page/here").text

    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    unknown = client.get(f"/share/{'x' * 43}")
    for ending in ENDINGS:
        response = client.get(path + quote(ending))
        assert (response.status_code, response.text) == (404, unknown.text), ending


def test_a_preview_robot_gets_nothing_and_is_not_counted(cast, link):
    for agent in ROBOTS:
        robot = Client(headers={"User-Agent": agent})
        for tail in ("", ".", "/download", "/text", "/file"):
            response = robot.get(link["url"] + tail, follow=True)
            assert response.status_code == 200 and not any(word in response.text for word in ("Zebra", "Maya")), agent
        refused(robot.get(f"/api/share/{link['token']}"), 403)
    assert use_of(cast, link) == (0, 0)


def test_people_in_those_apps_and_scripts_get_in(cast, link):
    for agent in READERS:
        assert "Zebra merger" in Client(headers={"User-Agent": agent}).get(link["url"]).text, agent
    assert use_of(cast, link) == (len(READERS), 0)


def test_someone_who_is_taken_for_a_robot_gets_in_with_one_press(cast, link):
    reader = Client(headers={"User-Agent": ROBOTS[1]})
    assert "Open the link" in reader.get(link["url"]).text
    assert "Zebra merger" in reader.post(link["url"], follow=True).text
    assert reader.get(f"{link['url']}/download").status_code == 200
    assert use_of(cast, link) == (1, 1)


def test_a_form_sent_to_an_open_link_counts_as_an_open(cast, link, client):
    assert "Zebra merger" in client.post(link["url"]).text
    assert use_of(cast, link) == (1, 0)
