import email
import email.policy
import json
import re

from django.core import mail as sent
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from accounts.principal import Principal
from core.crypto import encrypt
from core.tasks import deliver_mail
from tests.brand.logos import give_brand
from tests.organisation.support import operator_sql
from tests.support.database import sql_as
from tests.support.mail import queued_mail

SIGNS = ("/-/brand/0b6e4f.css", "data:image/png", "Acme")


def signs_in(response):
    return [sign in response.text for sign in SIGNS]


def test_every_page_of_a_live_link_shows_the_brand_for_one_query(cast):
    give_brand(cast.acme)
    item, nobody = cast.member.creates("Plan"), Client()
    plain, locked, editing = (
        cast.member.links(item, **terms)["url"]
        for terms in ({"allowDownload": False}, {"password": "open sesame"}, {"role": "editor"})
    )
    pages = [(nobody, url) for url in (plain, f"{plain}/download", locked, editing, f"{editing}/account")]
    pages += [(cast.stranger.pages, url) for url in (f"{plain}/request", f"{editing}/edit", f"{editing}/comments")]
    for client, url in pages:
        with CaptureQueriesContext(connection) as queries:
            assert all(signs_in(client.get(url))), url
        assert sum("look_" in query["sql"] for query in queries) == 1, url


def test_a_dead_link_a_robot_and_another_organisations_link_show_none_of_it(cast):
    give_brand(cast.acme)
    link, theirs = cast.member.links(cast.member.creates("Plan")), cast.stranger.links(cast.stranger.creates("Other"))
    assert all(signs_in(Client().get(link["url"])))
    assert not any(signs_in(Client().get(link["url"], headers={"User-Agent": "Slackbot-LinkExpanding 1.0"})))
    assert "brand" not in cast.member.pages.get(theirs["url"]).text

    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    dead = Client().get(link["url"])
    assert not any(signs_in(dead)) and dead.text == Client().get(f"/share/{'x' * 43}").text
    assert sql_as(Principal(), "SELECT latchkey.look_of_link(%s)", link["id"]) == [(None,)]


def test_removing_both_parts_gives_the_page_as_it_was(cast):
    url, admin = cast.member.links(cast.member.creates("Plan"))["url"], cast.admin.pages
    before = Client().get(url).text
    give_brand(cast.acme)
    admin.post("/admin/brand/logo/remove/")
    assert signs_in(Client().get(url)) == [True, False, True]
    admin.post("/admin/brand/colour/remove/")
    assert Client().get(url).text == before


def test_mails_carry_the_brand_whoever_causes_them(cast):
    give_brand(cast.acme)
    operator_sql("UPDATE accounts_tenant SET takes_sign_ups = true WHERE id = %s", cast.acme.id)
    item = cast.member.creates("Plan", visibility="private")
    cast.member.shares(item, cast.guest)
    Client().post(cast.member.links(item, allowedEmails=["ann@example.com"])["url"], {"email": "ann@example.com"})
    cast.stranger.pages.post(cast.member.links(item)["url"] + "/request", {"role": "editor"})
    Client().post("/signup", {"email": "new@example.com"})
    cast.admin.api.delete(f"/api/members/{cast.admin.id}")
    cast.stranger.api.post("/api/auth/invite", {"email": "other@example.com", "role": "member"})
    Client().post("/login/reset", {"email": cast.editor.email})

    branded = {mail.to for mail in queued_mail() if "#0b6e4f" in mail.html and "cid:" in mail.html}
    assert branded == {cast.guest.email, "ann@example.com", cast.member.email, "new@example.com", cast.admin.email}
    assert {mail.to for mail in queued_mail()} - branded == {"other@example.com", cast.editor.email}


def test_the_logo_is_a_part_of_the_delivered_mail(cast, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
    give_brand(cast.acme, "#ffd400")
    cast.member.shares(cast.member.creates("Plan"), cast.guest)
    deliver_mail(encrypt(json.dumps(vars(queued_mail()[0]))))

    message = email.message_from_bytes(sent.outbox[-1].message().as_bytes(), policy=email.policy.default)
    kinds = [part.get_content_type() for part in message.walk()]
    assert kinds == ["multipart/related", "multipart/alternative", "text/plain", "text/html", "image/png"]
    assert message.get_param("type") == "multipart/alternative"
    *_, html, logo = message.walk()
    assert logo["Content-ID"] == "<{}>".format(re.search('"cid:(.*?)"', html.get_content())[1])
    assert "background:#ffd400;color:#000000" in html.get_content()
