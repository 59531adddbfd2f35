import pytest
from django.test import Client

from tests.access import routes
from tests.access.test_sweep import fill, names_of, other_names
from tests.entities.test_saved_views import make_view
from tests.support import factories
from tests.support.cast import refused
from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail

ANN = "ann@client.example"
FORM = {"type": "deal", "columns": ["priority", "seats"], "form": True}


@pytest.fixture
def form(cast):
    return make_view(cast.admin, FORM, "Project intake")


def invite_ann(cast, form):
    assert (
        cast.admin.api.post("/api/auth/invite", {"email": ANN, "role": "guest", "viewId": form["id"]}).status_code
        == 201
    )
    [mail] = queued_mail(ANN)
    ann = Client()
    return mail, ann, ann.post(mail.path, {"display_name": "Ann Archer", "password": PASSWORD}, follow=True)


def share(cast, form, person, role="viewer"):
    cast.admin.api.post(f"/api/views/{form['id']}/share", {"userId": person.id, "role": role})


def test_an_invited_guest_lands_on_the_form_and_the_record_is_its_owners(cast, form):
    mail, ann, page = invite_ann(cast, form)
    assert ("Project intake" in mail.subject, ">Get started<" in mail.html) == (True, True)
    assert page.redirect_chain[-1] == (f"/present/{form['id']}", 307)
    assert ("Priority" in page.text, "Notes" in page.text) == (True, False)

    ann.post(
        f"/present/{form['id']}",
        {"is_answer": "yes", "title": "New site", "fields.seats": "4", "fields.notes": "x", "score": "9"},
    )

    [record] = cast.admin.api.get("/api/entities", type="deal").json()["results"]
    assert [record[key] for key in ("title", "fields", "score", "ownerId", "visibility")] == [
        "New site",
        {"seats": 4},
        None,
        str(cast.admin.id),
        "private",
    ]
    assert "received this from Ann Archer" in cast.admin.pages.get(record["url"]).text


def test_every_other_page_redirects_and_the_api_allows_only_the_view_until_an_admin_lifts_it(cast, furnished, form):
    _, ann, _ = invite_ann(cast, form)
    values = {**other_names(furnished), **names_of(furnished), "reference": furnished.item.id}
    own = ("account/security", "account/tenant", "api/me")

    for route in {
        route for route in routes.ITEM_ROUTES | routes.MEMBER_ROUTES | {"admin"} if not route.startswith(own)
    }:
        response = ann.get(fill(route, values))
        expected = (403, None) if route.startswith("api/") else (307, f"/present/{form['id']}")
        assert (response.status_code, response.headers.get("Location")) == expected, route
    assert [ann.get(f"/api/views/{form['id']}{tail}").status_code for tail in ("", "/form", "/share")] == [
        200,
        200,
        403,
    ]

    ann_id = ann.get("/api/me").json()["id"]
    refused(cast.editor.api.patch(f"/api/members/{ann_id}", {"confinedTo": None}), 403)
    assert cast.admin.api.patch(f"/api/members/{ann_id}", {"confinedTo": None}).json()["role"] == "guest"
    assert ann.get("/").status_code == 200


def test_inviting_to_a_view_needs_an_admin_who_may_share_it_and_an_open_way_out(cast, form):
    body = {"email": ANN, "role": "guest", "viewId": form["id"]}
    refused(cast.owner.api.post("/api/auth/invite", body), 400, "viewId")
    refused(cast.member.api.post("/api/auth/invite", {**body, "viewId": make_view(cast.member)["id"]}), 403)
    cast.admin.sets("external_sharing", {"view": "approval"})
    refused(cast.admin.api.post("/api/auth/invite", body), 403)
    assert queued_mail() == []


def test_the_api_takes_only_the_forms_fields_from_those_who_may_answer(cast, form):
    url = f"/api/views/{form['id']}/submissions"
    for person in (cast.guest, cast.viewer):
        share(cast, form, person)

    refused(cast.guest.api.post(url, {"title": "A", "fields": {"notes": "x"}}), 400, "fields.notes")
    refused(cast.guest.api.post(url, {"title": "A", "fields": {"seats": "many"}}), 400, "fields.seats")
    refused(cast.viewer.api.post(url, {"title": "A"}), 403)
    record_id = cast.guest.api.post(url, {"title": "A"}).json()["id"]
    refused(cast.guest.api.get(f"/api/entities/{record_id}"), 404)

    cast.admin.becomes("viewer")
    refused(cast.guest.api.post(url, {"title": "B"}), 409)


def test_only_an_owner_turns_a_view_into_a_form(cast):
    view = make_view(cast.admin, {"type": "deal"})
    share(cast, view, cast.member, "editor")
    refused(cast.member.api.post(f"/api/views/{view['id']}/submissions", {"title": "A"}), 404)
    refused(cast.member.api.put(f"/api/views/{view['id']}", {"payload": FORM}), 403)
    refused(cast.member.api.patch(f"/api/entities/{view['id']}", {"fields": {"payload": FORM}}), 400, "fields")


def test_an_answer_goes_to_the_views_tenant_whichever_is_active(cast, form):
    factories.MembershipFactory(tenant=cast.acme, user=cast.stranger.user, role_id="guest")
    share(cast, form, cast.stranger)

    cast.stranger.pages.post(f"/present/{form['id']}", {"is_answer": "yes", "title": "From Globex"})

    assert cast.stranger.api.get("/api/entities/count").json() == {"count": 0}
    assert cast.admin.api.get("/api/entities/count", type="deal").json() == {"count": 1}


@pytest.mark.parametrize("joins", ["before", "meanwhile", "after"])
def test_a_restored_form_opens_again_for_its_confined_guests(cast, form, joins):
    cast.admin.api.post("/api/auth/invite", {"email": ANN, "role": "guest", "viewId": form["id"]})
    share(cast, form, cast.guest)
    ann, [mail] = Client(), queued_mail(ANN)
    steps = {
        "before": None,
        "meanwhile": lambda: cast.admin.api.delete(f"/api/entities/{form['id']}"),
        "after": lambda: cast.admin.api.post(f"/api/trash/{form['id']}/restore"),
    }
    for name, step in steps.items():
        assert step is None or step().status_code < 300
        if name == joins:
            ann.post(mail.path, {"display_name": "Ann Archer", "password": PASSWORD})
        if name == "meanwhile" and joins != "after":
            assert "not available at the moment" in ann.get("/", follow=True).text

    assert "Priority" in ann.get("/", follow=True).text
    assert cast.guest.api.get(f"/api/views/{form['id']}").status_code == 404


def test_under_approval_restoring_a_form_asks_the_admins_to_let_its_guests_back(cast, form):
    _, ann, _ = invite_ann(cast, form)
    cast.admin.sets("external_sharing", "approval")
    cast.admin.api.delete(f"/api/entities/{form['id']}")
    cast.admin.api.post(f"/api/trash/{form['id']}/restore")
    assert ann.get("/", follow=True).status_code == 404

    [asked] = cast.owner.api.get("/api/share-requests").json()["results"]
    cast.owner.api.post(f"/api/share-requests/{asked['id']}/approve")
    assert "Priority" in ann.get("/", follow=True).text
