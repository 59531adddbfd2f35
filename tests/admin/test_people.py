from datetime import UTC, datetime

from accounts.keys.services import create_key
from accounts.models import Invitation, Membership, Setting, Team, TeamMember, Tenant, Workspace, WorkspaceMembership
from accounts.workspaces.services import set_place
from tests.admin.pages import Form, bare_superuser, member_page, refusal, rows, saves, text_of
from tests.support import factories
from tests.support.cast import Api, Person, stored
from tests.support.mail import queued_mail


def test_a_change_of_role_holds_at_once_and_shows_in_the_history(cast):
    page = member_page(cast.member)
    assert Form(cast.admin, page).choices("role") == ["Editor", "Member", "Viewer", "Guest"]
    refusal(cast.admin, page, role="tenant_admin")
    assert cast.member.pages.get("/admin").status_code == 403

    saves(cast.owner, page, role="tenant_admin")
    assert cast.member.pages.get("/admin").status_code == 200
    assert "Role: Member → Admin" in text_of(cast.owner.pages.get(f"{page}history/"))

    assert saves(cast.member, page, role="viewer") == "/"
    assert cast.member.pages.get("/admin").status_code == 403


def test_owners_are_kept_and_beyond_an_admin(cast):
    page = member_page(cast.owner)
    assert "must keep an owner" in refusal(cast.owner, page, role="member")
    assert "must keep an owner" in refusal(cast.owner, f"{page}remove/")
    assert "Only an owner" in refusal(cast.admin, page, role="member")
    assert "Only an owner" in refusal(cast.admin, f"{page}remove/")
    assert cast.owner.actor.role.name == "Owner"


def test_removing_a_member_asks_for_a_successor(cast):
    item, page = cast.member.creates(visibility="private"), f"{member_page(cast.member)}remove/"
    offered = Form(cast.admin, page).suggested("transfer_to", "@acme")
    assert "Edith Engel" in offered and not [name for name in offered if name.startswith(("Gus", "Maya"))]
    assert "owns items" in refusal(cast.admin, page)
    saves(cast.admin, page, transfer_to=cast.editor.id)
    assert stored(item).owner_id == cast.editor.id
    assert rows(Membership, user=cast.member.user) == []


def test_members_are_searched_and_filtered(cast):
    listing = cast.admin.pages.get("/admin/members/?q=m&role=member").context["cl"]
    assert [str(each) for each in listing.result_list] == ["Marco Moretti", "Maya Mehta"]


def test_a_guest_reviewer_is_invited_then_again_then_not(cast):
    workspace, add = factories.WorkspaceFactory(tenant=cast.acme), "/admin/invitations/add/"
    terms = {"email": "client@else.example", "role": "guest", "expires_at": "2999-01-31", "allow_download": False}
    text = refusal(cast.admin, add, **terms)
    assert "apply to a workspace" in text and 'value="client@else.example"' in text and 'value="2999-01-31"' in text
    assert "member already" in refusal(cast.admin, add, email=cast.member.email, role="viewer")

    saves(cast.admin, add, **terms, workspace_id=workspace.id)
    [invitation] = rows(Invitation)
    assert (invitation.workspace_id, invitation.allow_download) == (workspace.id, False)
    assert invitation.workspace_expires_at == datetime(2999, 1, 31, tzinfo=UTC)

    page = f"/admin/invitations/{invitation.id}/"
    saves(cast.admin, f"{page}resend/")
    assert [Api().get(mail.path).status_code for mail in queued_mail(terms["email"])] == [404, 200]
    saves(cast.admin, f"{page}withdraw/")
    assert rows(Invitation)[0].status == "withdrawn"
    assert "withdrawn already" in refusal(cast.admin, f"{page}resend/")


def test_a_workspace_and_its_members(cast):
    page = saves(cast.admin, "/admin/workspaces/add/", name="Apollo")
    assert "Another workspace has this name" in refusal(cast.admin, "/admin/workspaces/add/", name="Apollo")
    saves(cast.admin, page, name="<b>{row}</b>")
    assert b"&lt;b&gt;{row}&lt;/b&gt;" in cast.admin.pages.get(f"{page}history/").content
    [workspace] = rows(Workspace, name="<b>{row}</b>")

    person = {"user_id": cast.guest.id, "role": "viewer"}
    assert "in the future" in refusal(cast.admin, f"{page}members/add/", **person, expires_at="2001-01-01")
    saves(cast.admin, f"{page}members/add/", **person)
    ends, place = datetime(2999, 1, 1, 15, 30, tzinfo=UTC), f"{page}members/{cast.guest.id}/"
    set_place(actor=cast.admin.actor, workspace_id=workspace.id, **person, expires_at=ends)
    saves(cast.admin, place, role="editor", allow_download=False)
    assert rows(WorkspaceMembership, role_id="editor", allow_download=False, expires_at=ends)
    saves(cast.admin, place, expires_at="")
    assert rows(WorkspaceMembership, expires_at=None)
    saves(cast.admin, f"{place}remove/")
    assert rows(WorkspaceMembership) == []

    item = cast.member.creates("Zebra", visibility="private", workspace_id=workspace.id)
    assert "Zebra" not in Form(cast.admin, f"{page}delete/").text
    saves(cast.admin, f"{page}delete/")
    assert stored(item).workspace_id is None


def test_a_team_and_its_members(cast):
    page = saves(cast.admin, "/admin/teams/add/", name="Legal")
    saves(cast.admin, page, name="Counsel")
    refusal(cast.admin, f"{page}members/add/", user_id=cast.stranger.id)
    saves(cast.admin, f"{page}members/add/", user_id=cast.viewer.id)
    assert rows(TeamMember, team__name="Counsel", user=cast.viewer.user)
    saves(cast.admin, f"{page}members/{cast.viewer.id}/remove/")
    assert rows(TeamMember) == []
    saves(cast.admin, f"{page}delete/")
    assert rows(Team) == []


def test_a_picker_suggests_a_few_of_those_who_can_be_chosen(cast):
    page = saves(cast.admin, "/admin/teams/add/", name="Legal") + "members/add/"
    saves(cast.admin, page, user_id=cast.member.id)
    assert "choose from the suggestions" in refusal(cast.admin, page, user_id=cast.member.id)
    for number in range(11):
        Person(cast.acme, f"zed{number}@acme.example", "Zed Zimmer", "member")

    form = Form(cast.admin, page)

    assert "Zimmer" not in form.text
    assert [form.suggested("user_id", text) for text in ("MEMBER2@", "Maya", " ")] == [["Marco Moretti"], [], []]
    assert form.suggested("user_id", "zim zed") == ["Zed Zimmer"] * 10
    unusable = cast.admin.pages.post(page, {"user_id-typed": "\0"}, headers={"HX-Trigger-Name": "user_id-typed"})
    assert "Nobody matches" in unusable.text


def test_a_name_that_was_typed_and_not_chosen_is_not_read_as_everyone(cast):
    typed = {"key": "colour", "value": "1", "user_id": "", "user_id-typed": "Maya"}
    text = text_of(cast.admin.pages.post("/admin/settings/add/", typed))
    assert "choose from the suggestions" in text and 'value="Maya"' in text
    assert rows(Setting, key="colour") == []


def test_a_form_writes_to_the_tenant_that_it_was_opened_in(cast):
    factories.MembershipFactory(tenant=cast.globex, user=cast.admin.user, role_id="tenant_admin")
    form = Form(cast.admin, "/admin/teams/add/")
    assert 'href="/admin/?tenant=globex"' in form.text
    assert cast.admin.pages.get("/admin/?tenant=globex").context["member"].tenant == cast.globex
    form.send(name="Legal")
    assert [team.tenant_id for team in rows(Team)] == [cast.acme.id]


def test_revoking_a_key(cast):
    key = create_key(actor=cast.member.actor, name="Reports", scopes=["entities:read"])
    assert Api(key.secret).get("/api/entities").status_code == 200
    saves(cast.admin, f"/admin/keys/{key.row.id}/revoke/")
    assert Api(key.secret).get("/api/entities").status_code == 401


def test_a_superuser_founds_an_organisation_and_chooses_the_one_for_sign_ups(cast):
    root, add = bare_superuser(cast), "/admin/organisations/add/"
    assert "exists already" in refusal(root, add, name="Acme", owner_email="ida@initech.example")
    saves(root, add, name="Initech", owner_email="typo@initech.example")
    page = f"/admin/organisations/{rows(Tenant, slug='initech')[0].id}/"
    saves(root, f"{page}invite-owner/", owner_email="ida@initech.example")
    assert [Api().get(mail.path).status_code for mail in queued_mail()] == [404, 200]
    assert "until its owner has joined" in refusal(root, page, takes_sign_ups=True)

    acme = f"/admin/organisations/{cast.acme.id}/"
    assert "has an owner" in refusal(root, f"{acme}invite-owner/", owner_email=root.email)
    saves(root, f"/admin/organisations/{cast.globex.id}/", takes_sign_ups=True)
    saves(root, acme, name="Acme Ltd", takes_sign_ups=True)
    assert [tenant.name for tenant in rows(Tenant, takes_sign_ups=True)] == ["Acme Ltd"]
