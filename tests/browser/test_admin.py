import re
import tempfile

import pytest
from playwright.sync_api import expect

from tests.admin.pages import bare_superuser
from tests.browser.visitor import Visitor
from tests.commands.install import Install
from tests.support.factories import PASSWORD

pytestmark = pytest.mark.slow


def follow(visitor, *names):
    for name in names:
        visitor.page.get_by_role("link", name=name, exact=True).first.click()


def test_from_an_empty_install_to_a_second_admin(chromium):
    with tempfile.TemporaryDirectory(prefix="latchkey-install-") as folder:
        install = Install(folder)
        made = install.run(
            "create-tenant", "--name", "Initech", "--email", "ida@initech.example", LATCHKEY_OWNER_PASSWORD=PASSWORD
        )
        assert made.returncode == 0, made.stderr
        with install.serving():
            owner, invitee = Visitor(chromium, install.url), Visitor(chromium, install.url)
            owner.page.goto("/admin")
            owner.page.locator("[name=login]").fill("ida@initech.example")
            owner.page.locator("[name=password]").fill(PASSWORD)
            owner.button("Sign in").click()
            follow(owner, "Invitations", "Invite someone")
            expect(owner.page.get_by_text("This opens the whole organisation.")).to_be_visible()
            owner.page.get_by_label("E-mail address").fill("ben@initech.example")
            owner.page.get_by_label("Role", exact=True).select_option(label="Member")
            owner.button("Send invitation").click()
            expect(owner.page.get_by_role("row", name="ben@initech.example")).to_contain_text("Pending")

            invitee.page.goto(install.mailed(r"(http\S+/invitations/\S+)", to="ben@initech.example"))
            invitee.page.get_by_label("Your name").fill("Ben Brandt")
            invitee.page.get_by_label("Password").fill(PASSWORD)
            invitee.button("Create account").click()
            expect(invitee.page.get_by_role("link", name="All records")).to_be_visible()
            expect(invitee.page.get_by_role("link", name="Administration")).to_have_count(0)
            assert invitee.page.request.get("/admin").status == 403

            follow(owner, "Members", "Ben Brandt")
            owner.page.get_by_label("Role", exact=True).select_option(label="Admin")
            owner.button("Save").click()
            expect(owner.page.get_by_role("row", name="Ben Brandt")).to_contain_text("Admin")

            follow(invitee, "All records", "Administration", "Audit log")
            expect(invitee.page.get_by_text("Role: Member → Admin")).to_be_visible()
            for visitor in (owner, invitee):
                visitor.page.context.close()
                assert visitor.unexpected_errors() == []


def test_each_kind_of_page_is_usable(cast, furnished, visit):
    workspace = furnished.workspace
    admin = visit("/admin", cast.owner)
    admin.check("admin-index")
    for name, *links in (
        ("members", "Members"),
        ("invite", "Invite someone"),
        ("keys", "API keys"),
        ("log", "Audit log"),
        ("workspace", "Workspaces", workspace.name),
    ):
        follow(admin, *links)
        admin.page.wait_for_load_state()
        admin.check(f"admin-{name}")

    admin.expects_error(400)
    follow(admin, "Settings")
    days = admin.page.get_by_label("Longest life of a link")
    days.fill("9999")
    admin.button("Save").click()
    expect(days).to_have_accessible_description(re.compile("from 0 to 3650"))
    expect(days).to_be_focused()
    admin.check("admin-settings")
    days.fill("30")
    admin.button("Save").click()
    expect(admin.page.get_by_text("Settings saved.")).to_be_visible()
    expect(days).to_have_value("30")

    superuser = visit("/admin/organisations/", bare_superuser(cast))
    follow(superuser, "Acme")
    superuser.page.get_by_label("Name", exact=True).fill("Acme Ltd")
    superuser.button("Save").click()
    expect(superuser.page.get_by_role("heading", name="Acme Ltd")).to_be_visible()
    superuser.check("admin-organisation")
