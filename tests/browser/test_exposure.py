import pytest
from playwright.sync_api import expect

from tests.browser.test_pickers import pick
from tests.organisation.support import in_days, operator_sql
from tests.support.cast import stored

pytestmark = pytest.mark.slow


def test_an_admin_reviews_exposure_and_takes_an_item_with_a_reason(cast, visit):
    hidden = cast.member.creates("Zebra merger", visibility="private")
    cast.member.links(hidden, name="Zebra link")
    cast.member.shares(hidden, cast.guest, "commenter")
    cast.editor.publishes(cast.editor.creates("Harbourline brochure"))
    operator_sql("UPDATE entities_link SET created_at = now() - interval '100 days' WHERE is_public")
    adam = visit("/", cast.admin)
    page, rows = adam.page, adam.page.locator("tbody tr")
    page.get_by_text("More", exact=True).click()
    page.get_by_role("link", name="Exposure").click()
    expect(rows).to_have_count(3)
    assert "Zebra" not in page.content()
    adam.settle()
    page.get_by_label("Select all on this page").check()
    expect(page.get_by_text("3 selected")).to_be_visible()
    adam.check("exposure")

    adam.button("Set an expiry…").click()
    page.get_by_label("Last day").fill(f"{in_days(30):%Y-%m-%d}")
    adam.button("Review").click()
    expect(page.get_by_role("alert")).to_contain_text("This will apply to 1 of 3")
    adam.check("exposure-review")
    adam.button("Set expiry").click()
    expect(page.get_by_role("alert")).to_contain_text("Done for 1 of 3")
    page.get_by_role("link", name="Done").click()

    page.get_by_role("link", name="Unused for 90 days · 1").click()
    page.get_by_label("Select Public link: Harbourline brochure").check()
    adam.button("Revoke…").click()
    adam.button("Revoke").click()
    expect(page.get_by_role("heading", name="Nothing matches")).to_be_visible()

    page.get_by_role("link", name="All live · 2").click()
    page.get_by_role("link", name=cast.guest.email).click()
    expect(page.get_by_role("heading", name="What Gus Grant can reach")).to_be_visible()
    expect(rows).to_contain_text(["Commenter"])
    page.get_by_role("link", name="Transfer").click()
    pick(adam, "New owner", "Adam Achebe")
    page.get_by_label("Reason").fill("Maya is on leave, and the client is waiting.")
    adam.check("transfer")
    adam.button("Transfer").click()
    expect(page.get_by_role("heading", name="Zebra merger")).to_be_visible()


def test_a_member_shares_in_bulk_hands_over_and_is_offboarded(cast, visit):
    first, second = cast.member.creates("Fernhill audit"), cast.member.creates("Kōyō launch")
    cast.editor.creates("Tidewater review")
    cast.member.links(second)
    maya = visit("/deal", cast.member)
    page = maya.page
    page.get_by_label("Select all on this page").check()
    maya.button("Share…").click()
    pick(maya, "Person or team", "Gus Grant")
    maya.button("Review").click()
    expect(page.get_by_role("list", name="Left unchanged")).to_contain_text("Tidewater review")
    assert not cast.guest.can_read(first)
    maya.button("Share").click()
    page.get_by_role("link", name="Done").click()
    assert cast.guest.can_read(first) and cast.guest.can_read(second)

    page.get_by_role("link", name="Fernhill audit").click()
    maya.button("More actions").click()
    page.get_by_role("menuitem", name="Transfer ownership").click()
    pick(maya, "New owner", "Edith Engel")
    maya.button("Transfer").click()
    expect(page.get_by_text("Owned by Edith Engel")).to_be_visible()

    adam = visit("/admin/members/", cast.admin)
    adam.page.get_by_role("link", name="Maya Mehta").click()
    adam.page.get_by_role("link", name="Remove").click()
    expect(adam.page.locator("#form li span")).to_contain_text(["1 item", "1 live link", "1 share with them"])
    adam.check("offboarding")
    pick(adam, "Who takes over their items", "Marco Moretti")
    adam.button("Remove member").click()
    expect(adam.page.get_by_text("Removed Maya Mehta")).to_be_visible()
    assert stored(second).owner_id == cast.member2.id
    page.reload()
    assert "/login" in page.url

    marco = visit("/exposure?flag=suspended", cast.member2)
    marco.page.get_by_label("Select all on this page").check()
    marco.button("Take over…").click()
    marco.button("Take over").click()
    expect(marco.page.get_by_role("link", name="Suspended links · 0")).to_be_visible()
