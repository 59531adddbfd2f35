import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from accounts.models import TeamMember
from accounts.picker import NOT_CHOSEN
from accounts.teams.services import add_to_team, create_team
from tests.admin.pages import rows
from tests.support.factories import WorkspaceFactory

pytestmark = pytest.mark.slow


def pick(visitor, label, name, *, check=""):
    """By keyboard alone."""
    visitor.page.wait_for_load_state()
    box = visitor.page.get_by_role("combobox", name=label, exact=True)
    visitor.tab_to(box)
    box.fill(name[:-2])
    expect(visitor.page.get_by_role("option", selected=True).filter(has_text=name)).to_be_visible()
    if check:
        visitor.check(check)
    visitor.press("Enter")
    expect(box).to_have_value(re.compile(f"^{name}"))
    return box


def test_an_admin_adds_to_a_team_and_filters_the_log(cast, visit):
    team = create_team(actor=cast.owner.actor, name="Legal")
    adam = visit(f"/admin/teams/{team.id}/members/add/", cast.admin)
    adam.expects_error(400)
    adam.page.get_by_label("Person").fill("Nobody")
    adam.press("Enter")
    expect(adam.page.get_by_label("Person")).to_have_accessible_description(NOT_CHOSEN["invalid"])
    pick(adam, "Person", "Gus Grant", check="picker-team")
    adam.press("Enter")
    expect(adam.page.get_by_text("Added to Legal.")).to_be_visible()
    assert [place.user_id for place in rows(TeamMember)] == [cast.guest.id]

    adam.page.goto("/admin/audit/")
    box = pick(adam, "Person", "Olivia Ortega", check="picker-log")
    adam.press("Enter")
    expect(adam.page.get_by_role("link", name="Show all")).to_be_visible()
    expect(adam.page.get_by_role("table")).not_to_contain_text("Adam Achebe")
    expect(box).to_have_value("Olivia Ortega")


def test_a_workspace_and_a_setting_take_a_picked_person(cast, visit):
    workspace = WorkspaceFactory(tenant=cast.acme)
    adam = visit(f"/admin/workspaces/{workspace.id}/members/add/", cast.admin)
    pick(adam, "Person", "Vera Vance", check="picker-workspace")
    adam.page.get_by_label("Role").select_option("editor")
    adam.button("Add to workspace").click()
    expect(adam.page.get_by_role("row", name="Vera Vance")).to_contain_text("Editor")

    adam.page.goto("/admin/settings/add/")
    adam.page.get_by_label("Key", exact=True).fill("columns")
    adam.page.get_by_label("Value, as JSON").fill("3")
    adam.page.get_by_label("Person").fill("vera")
    adam.page.get_by_role("option", name="Vera Vance").click()
    adam.check("picker-setting")
    adam.button("Save").click()
    expect(adam.page.get_by_role("row", name="columns")).to_contain_text("Vera Vance")


def test_exposure_is_looked_up_by_person(cast, visit):
    cast.member.links(cast.member.creates("Fernhill audit"))
    adam = visit("/exposure", cast.admin)
    pick(adam, "Owner", "Edith Engel", check="picker-report")
    adam.press("Enter")
    expect(adam.page.get_by_role("heading", name="Nothing matches")).to_be_visible()

    adam.page.goto(f"{reverse('exposure-reach')}?userId={cast.member.id}")
    pick(adam, "Person", "Gus Grant", check="picker-reach")
    adam.press("Enter")
    expect(adam.page.get_by_role("heading", name="What Gus Grant can reach")).to_be_visible()


def test_a_team_is_picked_for_sharing_in_bulk(cast, visit):
    item, team = cast.member.creates("Fernhill audit"), create_team(actor=cast.owner.actor, name="Legal")
    add_to_team(actor=cast.owner.actor, team_id=team.id, user_id=cast.guest.id)
    maya = visit("/deal", cast.member)
    maya.page.get_by_label("Select all on this page").check()
    maya.button("Share…").click()
    pick(maya, "Person or team", "Legal", check="picker-bulk")
    maya.button("Review").click()
    maya.button("Share").click()
    expect(maya.page.get_by_text("Done for 1.")).to_be_visible()
    assert cast.guest.can_read(item)
