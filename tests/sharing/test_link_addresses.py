"""Who gets a scoped link's address, and what happens when they lose their say over the item."""

import json

import pytest
from django.db import ProgrammingError, transaction
from django.urls import reverse

from entities.saved_views.services import create_view
from sharing.tasks import warn_of_copied_links
from sharing.visibility import set_editors_can_share
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import as_operator, sql, sql_as
from tests.support.mail import queued_mail


@pytest.fixture
def item(cast):
    item = cast.member.creates(visibility="private")
    set_editors_can_share(actor=cast.member.actor, item_id=item.id, allowed=True)
    return item


@pytest.fixture
def link(cast, item):
    return cast.member.links(item, name="For Harbourline", role="editor")


def edits_through(person, token):
    return person.api.patch(f"/api/share/{token}", {"title": "Changed"}).status_code == 200


def holders(cast, link):
    return [each["name"] for each in cast.member.api.get(f"/api/share-tokens/{link['id']}").json()["pastHolders"]]


def run_warning_jobs():
    for (arguments,) in sql("SELECT args FROM procrastinate_jobs WHERE task_name = %s", warn_of_copied_links.name):
        warn_of_copied_links(**json.loads(arguments))


def test_an_editor_who_may_share_does_not_get_the_owners_link(cast, item, link):
    cast.member.shares(item, cast.member2, "editor")
    api, url, own = cast.member2.api, f"/api/share-tokens/{link['id']}", cast.member2.links(item)
    dialog = f"/items/{item.id}/share"

    answers = [api.get(url), api.patch(url, {"name": "Renamed"}), api.get(f"/api/entities/{item.id}/links")]
    answers += [cast.member2.pages.get(dialog + tail) for tail in ("", f"/links/{link['id']}")]
    assert [(each.status_code, link["token"] in each.text) for each in answers] == [(200, False)] * 5
    refused(api.post(f"{url}/send", {"recipients": [cast.member2.email]}), 403)
    cast.member2.pages.post(f"{dialog}/links/{link['id']}/send", {"recipients": cast.member2.email})
    assert not [mail for mail in queued_mail() if link["token"] in mail.text]
    assert own["token"] in cast.member2.pages.get(dialog).text
    assert own["token"] in cast.member.pages.get(dialog).text


def test_an_editor_who_rotates_a_link_loses_it_with_their_access(cast, item, link):
    share = cast.member.shares(item, cast.member2, "editor")
    rotated = cast.member2.api.post(f"/api/share-tokens/{link['id']}/rotate").json()
    assert (rotated["makerId"], edits_through(cast.member2, rotated["token"])) == (str(cast.member2.id), True)

    cast.member.api.delete(f"/api/entities/{item.id}/shares/{share.id}")
    assert not edits_through(cast.member2, rotated["token"])

    revived = cast.member.api.post(f"/api/share-tokens/{link['id']}/rotate").json()
    assert (revived["status"], revived["pastHolders"]) == ("live", [])
    assert not edits_through(cast.member2, rotated["token"])


def test_the_database_lets_nobody_readdress_a_link_in_anothers_name(cast, item, link):
    cast.member.shares(item, cast.member2, "editor")
    with pytest.raises(ProgrammingError, match="becomes its maker"):
        sql_as(cast.member2.actor, "UPDATE entities_link SET token_digest = 'mine'")


@pytest.mark.parametrize(("tail", "typed"), [("/remove", {}), ("", {"role": "viewer"})])
def test_removing_or_demoting_a_co_owner_names_their_links_and_offers_new_addresses(cast, item, link, tail, typed):
    share, dialog = cast.member.shares(item, cast.member2, "owner"), f"/items/{item.id}/share"

    page = cast.member.pages.post(f"{dialog}/shares/{share.id}{tail}", typed)
    assert [report.link.name for report in page.context["at_risk"]] == ["For Harbourline"]
    assert (holders(cast, link), edits_through(cast.member2, link["token"])) == ([cast.member2.name], True)

    cast.member.pages.post(f"{dialog}/links/rotate", {"link": link["id"]})
    assert (holders(cast, link), edits_through(cast.member2, link["token"])) == ([], False)


def test_someone_who_never_had_the_address_is_not_named(cast, item):
    cast.member.shares(item, cast.editor, "owner")
    cast.member.shares(item, cast.editor, "viewer")
    link = cast.member.links(item)
    share = cast.member.shares(item, cast.member2, "editor")
    cast.member.api.delete(f"/api/entities/{item.id}/shares/{share.id}")
    assert holders(cast, link) == []


def test_an_editor_from_before_the_upgrade_could_have_copied_any_link(cast, item, link):
    share = cast.member.shares(item, cast.member2, "editor")
    with as_operator(), transaction.atomic():
        sql("UPDATE django_migrations SET applied = clock_timestamp() WHERE name = '0008_one_item_an_address'")
        cast.member.api.delete(f"/api/entities/{item.id}/shares/{share.id}")
        assert holders(cast, link) == [cast.member2.name]
        transaction.set_rollback(True)


def test_bulk_unsharing_names_the_links_and_can_readdress_them(cast, item, link):
    cast.member.shares(item, cast.member2, "owner")
    typed = {"action": "unshare", "ids": [item.id], "who": cast.member2.id, "reviewed": ""}
    assert "For Harbourline" in cast.member.pages.post(reverse("bulk"), typed).text

    typed["rotate_links"] = "on"
    typed["reviewed"] = cast.member.pages.post(reverse("bulk"), typed).context["reviewed"]
    assert edits_through(cast.member2, link["token"])
    cast.member.pages.post(reverse("bulk"), typed)
    assert not edits_through(cast.member2, link["token"])


@pytest.mark.parametrize("how", ["removed", "demoted", "left the team", "team deleted"])
def test_the_owner_is_mailed_when_an_admin_takes_a_co_owners_say(cast, item, link, how):
    team = factories.TeamFactory(tenant=cast.acme)
    factories.TeamMemberFactory(team=team, user=cast.member2.user)
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"teamId": team.id, "role": "owner"})
    method, path = {
        "removed": ("DELETE", f"/api/members/{cast.member2.id}"),
        "demoted": ("PATCH", f"/api/members/{cast.member2.id}"),
        "left the team": ("DELETE", f"/api/teams/{team.id}/members/{cast.member2.id}"),
        "team deleted": ("DELETE", f"/api/teams/{team.id}"),
    }[how]

    assert cast.admin.api.send(method, path, {"role": "viewer"} if how == "demoted" else None).status_code < 300
    run_warning_jobs()

    (mail,) = queued_mail(cast.member.email)
    assert f"the link “For Harbourline”, {cast.member2.name}" in mail.text
    assert link["token"] not in mail.text


def test_an_admin_who_approves_an_editor_link_does_not_get_it(cast, item):
    cast.admin.sets("external_sharing", "approval")
    asked = cast.member.api.post("/api/share-requests", {"entityId": item.id, "role": "editor"}).json()
    made = cast.admin.api.post(f"/api/share-requests/{asked['id']}/approve").json()["link"]
    assert (made["token"], made["url"]) == (None, None)
    assert edits_through(cast.member2, cast.member.api.get(f"/api/share-tokens/{made['id']}").json()["token"])


def test_a_former_owner_is_named_on_transfer_and_again_on_removal(cast, item, link):
    cast.member.api.post(f"/api/entities/{item.id}/transfer", {"userId": cast.member2.id})
    run_warning_jobs()
    assert f"“For Harbourline”, {cast.member.name}" in queued_mail(cast.member2.email)[-1].text

    (share,) = cast.member2.api.get(f"/api/entities/{item.id}/shares").json()["results"]
    page = cast.member2.pages.post(f"/items/{item.id}/share/shares/{share['id']}/remove")
    assert [report.link.name for report in page.context["at_risk"]] == ["For Harbourline"]


def test_the_owner_is_told_when_an_admin_revives_a_removed_editors_link(cast, item):
    share = cast.member.shares(item, cast.member2, "editor")
    link = cast.member2.links(item, name="Marco's", role="editor")
    cast.member.api.delete(f"/api/entities/{item.id}/shares/{share.id}")

    assert cast.admin.api.post(f"/api/share-tokens/{link['id']}/adopt").json()["status"] == "live"
    run_warning_jobs()
    assert f"“Marco's”, {cast.member2.name}" in queued_mail(cast.member.email)[-1].text


def test_an_editor_cannot_take_over_a_link_that_lists_what_they_cannot_read(cast):
    cast.member.creates(visibility="shared")
    view = create_view(actor=cast.member.actor, name="Deals", payload={"type": "deal"})
    cast.member.shares(view, cast.member2, "editor")
    url = f"/api/share-tokens/{cast.member.links(view)['id']}"

    refused(cast.member2.api.post(f"{url}/rotate"), 403)
    refused(cast.member2.api.patch(url, {"expiresAt": None}), 403)
    with pytest.raises(ProgrammingError, match="cannot read"):
        sql_as(cast.member2.actor, "UPDATE entities_link SET maker_id = %s", cast.member2.id)
