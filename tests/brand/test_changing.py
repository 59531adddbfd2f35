from accounts.keys.services import create_key
from accounts.models import AuditEvent, Brand
from accounts.principal import Principal
from tests.access.test_row_security import attempt
from tests.admin.pages import rows
from tests.brand.logos import emblem, give_brand, upload
from tests.support.cast import Api, refused


def test_an_admin_sets_and_removes_each_part_and_the_log_says_so(cast):
    api = cast.admin.api
    assert api.get("/api/brand").json() == {"name": "Acme", "accent": None, "logoUrl": None}
    for typed in (" FD0 ", "#ffdd00"):
        assert api.put("/api/brand", {"accent": typed}).json()["accent"] == "#ffdd00"
    brand = api.client.post("/api/brand/logo", {"file": upload(emblem())}).json()
    assert cast.guest.api.get(brand["logoUrl"]).content.startswith(b"\x89PNG")
    refused(cast.stranger.api.get(brand["logoUrl"]), 404)

    assert api.put("/api/brand", {**brand, "accent": None}).json() == {**brand, "accent": None}
    assert api.delete("/api/brand/logo").status_code == 204
    refused(api.get("/api/brand/logo"), 404)
    entries = sorted(rows(AuditEvent, action="brand.changed"), key=lambda each: each.created_at)
    states = [(each.after["accent"], bool(each.after["logo"])) for each in entries]
    assert states == [("#ffdd00", False), ("#ffdd00", True), (None, True), (None, False)]


def test_bad_input_and_everyone_but_admins_are_refused(cast):
    for accent in ("", "red", "#12345", "#123456;}", 7):
        refused(cast.admin.api.put("/api/brand", {"accent": accent}), 400, "accent")
    refused(cast.admin.api.client.post("/api/brand/logo", {"file": "text"}), 400, "file")
    reading_key = Api(create_key(actor=cast.admin.actor, name="Reads", scopes=["settings:read"]).secret)
    for api in (cast.editor.api, cast.guest.api, reading_key):
        refused(api.put("/api/brand", {"accent": "#123456"}), 403)
        refused(api.client.post("/api/brand/logo", {"file": upload(emblem())}), 403)
        refused(api.delete("/api/brand/logo"), 403)
    assert rows(Brand) == []


def test_the_database_lets_members_read_and_admins_write(cast):
    give_brand(cast.acme)
    for principal, reads, writes in (
        (cast.admin.actor, True, True),
        (cast.editor.actor, True, False),
        (cast.stranger.actor, False, False),
        (Principal(tenant_id=cast.acme.id), False, False),
    ):
        assert bool(attempt(principal, "SELECT accent FROM accounts_brand")) == reads
        assert bool(attempt(principal, "SELECT latchkey.look_for_member(%s)", cast.acme.id)[0][0]) == reads
        assert bool(attempt(principal, "UPDATE accounts_brand SET accent = '#000000'")) == writes


def test_a_form_with_a_bad_logo_saves_nothing(cast):
    logo = upload(emblem(), "TIFF")
    response = cast.admin.pages.post("/admin/brand/", {"accent": "#123456", "file": logo})
    assert response.status_code == 400 and "Export the logo as a PNG" in response.text
    assert rows(Brand) == []
