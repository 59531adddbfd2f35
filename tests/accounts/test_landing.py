"""Whichever way someone signs in after following a share mail, they end on the item."""

import re
from html import unescape

import pytest
from django.test import Client

from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail
from tests.support.sign_in import turn_on_two_step

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")
HANA = "owner@globex.example"


@pytest.fixture
def item(cast):
    return cast.member.creates(visibility="private")


def opens_share_mail(cast, item, email=HANA, client=None):
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"email": email, "role": "viewer"})
    return (client or Client()).get(queued_mail(email)[-1].path)


def link_on(page, words):
    return unescape(re.search(rf'href="([^"]+)">{re.escape(words)}', page.text)[1])


def follow(page, words):
    return page.client.get(link_on(page, words))


def submit(page, **values):
    hidden = {name: unescape(value) for name, value in re.findall(r'name="(next)" value="([^"]*)"', page.text)}
    action = re.search(r'<form method="post" action="([^"]+)"', page.text)
    target = action[1] if action else page.wsgi_request.get_full_path()
    return page.client.post(target, hidden | values, follow=True)


def signs_in(login_page, password=PASSWORD):
    return submit(login_page, login=HANA, password=password)


def through_provider(provider, page, email):
    provider.knows(email, email=email, email_verified=True)
    return page.client.get(provider.answer(page.client, link_on(page, "Continue with"), sub=email), follow=True)


def item_shown(page):
    assert page.wsgi_request.path.startswith("/deal/")
    return page.context["item"]


def item_after_accepting(page):
    assert ">Accept<" in page.text
    return item_shown(submit(page))


def test_with_a_password(cast, item):
    assert item_after_accepting(signs_in(follow(opens_share_mail(cast, item), "Sign in to accept"))) == item


def test_with_two_step_sign_in_even_after_starting_again(cast, item):
    app = turn_on_two_step(cast.stranger.pages)
    asked = signs_in(follow(opens_share_mail(cast, item), "Sign in to accept"))
    asked_again = signs_in(follow(asked, "Start again"))
    assert item_after_accepting(submit(asked_again, code=app.code(1))) == item


def test_after_signing_out_of_another_account(cast, item):
    signed_out = submit(opens_share_mail(cast, item, client=cast.viewer.pages))
    assert item_after_accepting(signs_in(follow(signed_out, "Sign in to accept"))) == item


def test_after_resetting_a_forgotten_password(cast, item):
    login = follow(opens_share_mail(cast, item), "Sign in to accept")
    submit(follow(login, "Forgot your password?"), email=HANA)
    login = submit(login.client.get(queued_mail(HANA)[-1].path), password="quite another password")
    assert item_after_accepting(signs_in(login, "quite another password")) == item


def test_with_single_sign_on_and_two_steps(cast, item, provider):
    app = turn_on_two_step(cast.stranger.pages)
    asked = through_provider(provider, opens_share_mail(cast, item), HANA)
    assert item_after_accepting(submit(asked, code=app.code(1))) == item


def test_with_a_password_after_single_sign_on_refused(cast, item, provider):
    refused = through_provider(provider, opens_share_mail(cast, item), "nobody@elsewhere.example")
    assert item_after_accepting(signs_in(follow(refused, "Back to sign in"))) == item


def test_with_an_account_that_single_sign_on_makes(cast, item, provider):
    email = "nia@client.example"
    assert item_shown(through_provider(provider, opens_share_mail(cast, item, email), email)) == item
