import pytest
from playwright.sync_api import expect

from tests.brand.logos import upload, wordmark
from tests.organisation.support import operator_sql

pytestmark = pytest.mark.slow

LONG_NAME = "Achebe, Ortega and Partners International Advisory LLP"
YELLOW, BLACK, BLUE = "rgb(255, 212, 0)", "rgb(0, 0, 0)", "rgb(63, 81, 209)"


def test_an_admin_previews_and_saves_a_brand_and_a_client_sees_it(cast, visit):
    adam = visit("/admin/brand/", cast.admin)
    page, sample = adam.page, adam.page.get_by_role("img", name="in the light theme")
    page.wait_for_load_state()
    page.get_by_label("Logo").set_input_files({"name": "a.svg", "mimeType": "image/svg+xml", "buffer": b"<svg/>"})
    expect(page.get_by_role("alert")).to_contain_text("An SVG can hold scripts")
    logo = {"name": "logo.png", "mimeType": "image/png", "buffer": upload(wordmark()).read()}
    page.get_by_label("Logo").set_input_files(logo)
    page.get_by_label("Pick the accent colour").fill("#ffd400")
    expect(sample.locator(".button")).to_have_css("background-color", YELLOW)
    expect(sample.get_by_alt_text("Acme")).to_be_visible()
    expect(adam.button("Save")).to_have_css("background-color", BLUE)
    assert cast.admin.api.get("/api/brand").json()["accent"] is None
    adam.button("Save").click()
    expect(page.locator("#toast")).to_contain_text("Saved")
    adam.check("brand")

    operator_sql("UPDATE accounts_tenant SET name = %s WHERE id = %s", LONG_NAME, cast.acme.id)
    cast.admin.pages.post("/admin/brand/logo/remove/")
    client = visit(cast.member.links(cast.member.creates(), password="open sesame")["url"])
    expect(client.page.get_by_text(LONG_NAME)).to_be_visible()
    expect(client.button("Continue")).to_have_css("background-color", YELLOW)
    expect(client.button("Continue")).to_have_css("color", BLACK)
    client.check("brand-locked")
