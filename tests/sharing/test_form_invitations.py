"""An admin invites a guest to a form that is someone else's."""

import pytest
from django.db import ProgrammingError
from django.test import Client

from sharing.departures.services import remove_member
from tests.entities.test_saved_views import make_view
from tests.organisation.support import operator_sql
from tests.sharing.test_forms import ANN, FORM
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import snapshot, sql_as
from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail

INVITED = "You've been invited to complete Project intake"


@pytest.fixture
def form(cast):
    form = make_view(cast.member, FORM, "Project intake")
    change(cast, form, visibility="tenant", description="Tell us about **your site** & <team>.")
    return form


def change(cast, form, **changes):
    assert cast.member.api.put(f"/api/views/{form['id']}", changes).status_code == 200


def invite(person, form, address=ANN):
    return person.api.post("/api/auth/invite", {"email": address, "role": "guest", "viewId": form["id"]})


def test_the_mail_and_the_pages_say_what_to_complete_and_the_owner_is_told(cast, form):
    assert invite(cast.admin, form).status_code == 201
    ann, [mail], [told] = Client(), queued_mail(ANN), queued_mail(cast.member.email)

    assert (mail.subject, "Tell us about your site &amp; &lt;team&gt;." in mail.html) == (INVITED, True)
    assert told.subject == f"Adam Achebe invited {ANN} to complete “Project intake”"
    for page in (ann.get(mail.path), ann.post(mail.path, {"display_name": "Ann", "password": PASSWORD}, follow=True)):
        assert (INVITED in page.text, "<strong>your site</strong> &amp; &lt;team&gt;" in page.text) == (True, True)
    ann.post(f"/present/{form['id']}", {"is_answer": "yes", "title": "New site"})
    [record] = cast.member.api.get("/api/entities", type="deal").json()["results"]
    assert record["ownerId"] == str(cast.member.id)
    [share] = cast.member.api.get(f"/api/views/{form['id']}/share").json()["results"]
    assert (share["email"], share["role"]) == (ANN, "viewer")


@pytest.mark.parametrize("is_the_admins", [False, True])
def test_a_guest_gets_the_form_and_keeps_what_they_had(cast, form, is_the_admins):
    form, earlier = make_view(cast.admin, FORM, "Project intake") if is_the_admins else form, cast.member.creates()
    cast.member.shares(earlier, cast.guest, "viewer")

    assert invite(cast.admin, form, cast.guest.email).status_code == 201
    mail = queued_mail(cast.guest.email)[-1]
    assert (mail.subject, "alone" in mail.text) == (INVITED, False)
    assert INVITED in cast.guest.pages.get(mail.path).text
    assert cast.guest.pages.post(mail.path).url == f"/present/{form['id']}"

    cast.guest.pages.post(f"/present/{form['id']}", {"is_answer": "yes", "title": "New site"})
    owner = cast.admin if is_the_admins else cast.member
    assert "New site" in owner.api.get("/api/entities", type="deal").text
    assert cast.guest.actor.confined_to is None and cast.guest.can_read(earlier)


def test_a_guest_of_two_organisations_lands_on_the_form(cast, form):
    factories.MembershipFactory(tenant=cast.acme, user=cast.stranger.user, role_id="guest")
    invite(cast.admin, form, cast.stranger.email)

    landing = cast.stranger.pages.post(queued_mail(cast.stranger.email)[-1].path, follow=True)

    assert (landing.status_code, landing.request["PATH_INFO"]) == (200, f"/present/{form['id']}")


@pytest.mark.parametrize("is_the_admins", [False, True])
def test_a_guest_whose_earlier_share_has_expired_gets_the_form_again(cast, form, is_the_admins):
    owner, form = (cast.admin, make_view(cast.admin, FORM)) if is_the_admins else (cast.member, form)
    owner.api.post(f"/api/entities/{form['id']}/shares", {"email": cast.guest.email, "role": "editor"})
    operator_sql("UPDATE entities_usergrant SET expires_at = now() - interval '1 hour'")

    assert invite(cast.admin, form, cast.guest.email).status_code == 201
    cast.guest.pages.post(queued_mail(cast.guest.email)[-1].path)

    assert cast.guest.api.get(f"/api/entities/{form['id']}").json().get("role") == "viewer"


def test_a_guest_who_is_removed_before_accepting_does_not_get_the_form_on_coming_back(cast, form):
    invite(cast.admin, form, cast.guest.email)
    remove_member(actor=cast.admin.actor, user_id=cast.guest.id)
    factories.MembershipFactory(tenant=cast.acme, user=cast.guest.user, role_id="guest")

    assert cast.member.api.get(f"/api/entities/{form['id']}/shares").json()["results"] == []


def test_a_member_and_a_guest_who_is_confined_elsewhere_are_refused(cast, form):
    invite(cast.admin, form)
    Client().post(queued_mail(ANN)[0].path, {"display_name": "Ann", "password": PASSWORD})
    other = make_view(cast.admin, FORM)
    before = snapshot()

    assert "confined to another view" in refused(invite(cast.admin, other), 409)["message"]
    assert "member already" in refused(invite(cast.admin, other, cast.viewer.email), 409)["message"]
    assert snapshot() == before


def test_a_newcomer_who_joins_by_another_invitation_first_is_still_confined(cast, form):
    invite(cast.admin, form)
    cast.member.api.post(f"/api/entities/{cast.member.creates().id}/shares", {"email": ANN, "role": "viewer"})
    ann, (to_form, to_share) = Client(), queued_mail(ANN)

    ann.post(to_share.path, {"display_name": "Ann", "password": PASSWORD})
    ann.post(to_form.path)

    assert ann.get("/").url == f"/present/{form['id']}"


def test_it_takes_an_admin_a_form_that_they_can_open_and_a_way_out(cast, form):
    plain, hidden = make_view(cast.member), make_view(cast.member, FORM)
    change(cast, plain, visibility="tenant")
    before = snapshot()

    refused(invite(cast.editor, form), 403)
    refused(invite(cast.admin, plain), 403)
    refused(invite(cast.admin, hidden), 400, "viewId")
    for person in (cast.editor, cast.admin):
        with pytest.raises(ProgrammingError, match="Only an admin"):
            sql_as(person.actor, "SELECT latchkey.share_form_as_admin(%s, %s)", form["id"], ANN)
    assert snapshot() == before
    for mode, code in (("approval", "approval_required"), ("off", "external_sharing_off")):
        cast.admin.sets("external_sharing", {"view": mode})
        assert refused(invite(cast.admin, form), 403)["code"] == code
    assert queued_mail() == []


@pytest.mark.parametrize("meanwhile", [{"visibility": "shared"}, {"payload": {"type": "deal"}}])
def test_it_lapses_if_the_admin_could_not_send_it_again(cast, form, meanwhile):
    invite(cast.admin, form)
    ann, [mail] = Client(), queued_mail(ANN)
    change(cast, form, **meanwhile)

    for page in (ann.get(mail.path), ann.post(mail.path, {"display_name": "Ann", "password": PASSWORD}, follow=True)):
        assert "Project intake" not in page.text
    assert "not available at the moment" in page.text
