"""One hidden item with a row in every table that can hang on it. All its content holds the marker word."""

from types import SimpleNamespace

from django.conf import settings

from accounts.invitations.services import invite
from accounts.keys.services import create_key
from accounts.models import AccountRecovery
from accounts.settings.services import put_setting
from core.crypto import fingerprint
from core.models import KeyMark
from entities.records.services import update_record
from sharing.access_requests.services import request_access
from sharing.approvals.services import ask_for_link
from sharing.links.services import create_link
from sharing.models import ReadingTime
from sharing.shares.services import share_item
from sharing.visibility import publish, unpublish
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from tests.access.routes import TOPICS
from tests.support import factories
from tests.support.database import as_operator

MARKER = "zebra"


def furnish(cast):
    """`member` owns the item; `member2` and `guest` can read it; nobody else can."""
    KeyMark.objects.get_or_create(fingerprint=fingerprint(settings.ENCRYPTION_KEYS[0]))
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    factories.WorkspaceMembershipFactory(workspace=workspace, user=cast.editor.user, role_id="tenant_admin")
    team = factories.TeamFactory(tenant=cast.acme)
    factories.TeamMemberFactory(team=team, user=cast.member2.user)

    invitation = invite(actor=cast.owner.actor, email="invited@acme.example", role="member")
    put_setting(actor=cast.owner.actor, key="theme", value="dark")
    with as_operator():
        AccountRecovery.objects.create(tenant=cast.acme, user=cast.member2.user)

    owner = cast.member.actor
    key = create_key(actor=owner, name="Reports", scopes=["entities:read"]).row
    item = cast.member.creates(
        "Zebra draft",
        visibility="private",
        workspace_id=workspace.id,
        description="Zebra terms",
        fields={"stage": "Zebra stage", "notes": "Zebra notes"},
    )
    former_slug = item.slug
    update_record(actor=owner, item_id=item.id, title="Zebra merger")
    share = cast.member.shares(item, cast.guest)
    share_item(actor=owner, item_id=item.id, team_id=team.id, role="commenter")
    share_item(actor=owner, item_id=item.id, email="client@example.com", role="viewer")
    link = create_link(actor=owner, item_id=item.id, name="Zebra link")
    door = Door.at(link.token)
    door.mail_code("client@example.com")
    opened = enter(door, is_counted=True).open_id
    with as_operator():
        ReadingTime.objects.create(tenant=cast.acme, visit_id=opened, version=1, seconds=[5], total=5)
    access_request = request_access(actor=cast.guest.actor, item_id=item.id, role="editor", message="Zebra wish")
    # For another item: asking shows admins its title.
    share_request = ask_for_link(actor=owner, item_id=cast.member.creates("Sent for approval", visibility="private").id)
    revoked_link = publish(actor=owner, item_id=item.id)
    unpublish(actor=owner, item_id=item.id)
    names = {name: value for topic in TOPICS for name, value in topic.furnish(cast, item).items()}
    return SimpleNamespace(
        cast=cast,
        names=names,
        item=item,
        former_slug=former_slug,
        share=share,
        revoked_link=revoked_link,
        team=team,
        workspace=workspace,
        key=key,
        invitation=invitation,
        link=link,
        access_request=access_request,
        share_request=share_request,
    )
