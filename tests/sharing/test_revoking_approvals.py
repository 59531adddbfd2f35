import pytest

from tests.support.cast import refused
from tests.support.database import as_operator, sql
from tests.support.mail import queued_mail


@pytest.fixture
def approved(cast):
    cast.owner.sets("external_sharing", "approval")
    item = cast.member.creates(visibility="private")

    def approve(**terms):
        asked = cast.member.api.post("/api/share-requests", {"entityId": item.id, **terms}).json()
        path = f"/api/share-requests/{asked['id']}"
        return item, path, cast.admin.api.post(f"{path}/approve").json()["link"]

    return approve


@pytest.mark.parametrize("terms", [{}, {"public": True}])
def test_an_admin_revokes_an_approved_link_once(cast, anonymous, approved, terms):
    _, path, link = approved(**terms)
    refused(cast.member.api.post(f"{path}/revoke"), 403)
    assert cast.admin.api.post(f"{path}/revoke").status_code == 200
    assert anonymous.get(f"/api/share/{link['token']}").status_code == 404
    assert "revoked" in queued_mail(cast.member.email)[-1].subject
    refused(cast.admin.api.post(f"{path}/revoke"), 409)


def test_an_admin_revokes_an_approved_share_of_an_item_that_they_cannot_read(cast, approved):
    item, path, _ = approved(userId=cast.guest.id)
    assert cast.guest.can_read(item)
    cast.admin.pages.post(f"{path.replace('/api/', '/admin/')}/revoke")
    assert not cast.guest.can_read(item)
    assert "Revoked" in cast.admin.pages.get("/admin/share-requests?status=approved").text


def test_revoking_ends_a_share_that_is_only_suspended(cast, approved):
    item, path, _ = approved(userId=cast.guest.id)
    cast.owner.sets("external_sharing", "off")
    assert cast.admin.api.post(f"{path}/revoke").status_code == 200
    cast.owner.sets("external_sharing", "approval")
    assert not cast.guest.can_read(item)


def test_revoking_ends_the_share_of_a_guest_who_has_a_new_address(cast, approved):
    item, path, _ = approved(userId=cast.guest.id)
    with as_operator():
        sql("UPDATE accounts_user SET email = 'gus@elsewhere.example' WHERE id = %s", cast.guest.id)
    assert cast.admin.api.post(f"{path}/revoke").status_code == 200
    assert not cast.guest.can_read(item)


def test_revoking_does_not_claim_to_end_the_share_of_a_guest_who_became_a_colleague(cast, approved):
    item, path, _ = approved(userId=cast.guest.id)
    cast.guest.becomes("member")
    refused(cast.admin.api.post(f"{path}/revoke"), 409)
    assert cast.guest.can_read(item)
