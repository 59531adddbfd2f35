import pytest

from tests.support.cast import refused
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
