"""What a conversation adds to a link and to the request for one."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.principal import Member
from assistant.conversations.serializers import ExchangeSerializer
from assistant.conversations.threads import own_questions, snapshot_of
from assistant.models.conversations import Answer, Snapshot
from entities.kinds import DOCUMENT
from entities.models import Entity, Link
from sharing.approvals.review import Addition
from sharing.models import ShareRequest


def sources_of(actor: Member, item: Entity) -> QuerySet[Entity]:
    """The workspace's documents, and whatever else the answers drew on."""
    drawn = Answer.objects.filter(question__in=own_questions(item.id)).values_list("drew_on", flat=True)
    wanted = Q(id__in={item_id for each in drawn for item_id in each})
    if item.workspace_id:
        wanted |= Q(workspace_id=item.workspace_id, type__slug=DOCUMENT)
    return Entity.objects.visible_to(actor).filter(wanted).order_by("title", "id")


def take_snapshot(link: Link, item: Entity, approval: ShareRequest | None) -> None:
    if approval:
        taken_at, workspace_name = approval.created_at, approval.workspace_name
    else:
        taken_at, workspace_name = timezone.now(), item.workspace.name if item.workspace else ""
    Snapshot.objects.create(tenant_id=link.tenant_id, link=link, taken_at=taken_at, workspace_name=workspace_name)


def preview(request: ShareRequest, pinned: list[Entity]) -> Addition:
    # Someone who is given a share reads the thread as it grows; only a link has a snapshot.
    is_live = request.kind == ShareRequest.Kind.SHARE
    thread = snapshot_of(
        request.entity_id, timezone.now() if is_live else request.created_at, {each.id for each in pinned}
    )
    return Addition(
        "conversations/preview.html",
        {"thread": thread, "is_live": is_live},
        {"messages": ExchangeSerializer(thread, many=True).data},
    )
