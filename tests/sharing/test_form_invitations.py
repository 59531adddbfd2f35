"""An admin invites a guest to a form that is someone else's."""

import pytest
from django.db import ProgrammingError
from django.test import Client

from tests.entities.test_saved_views import make_view
from tests.sharing.test_forms import ANN, FORM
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


def invite(person, form):
    return person.api.post("/api/auth/invite", {"email": ANN, "role": "guest", "viewId": form["id"]})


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
