from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import count
from typing import Unpack
from uuid import UUID

from django.utils.text import Truncator

from accounts.principal import Member, service
from accounts.signals import rights_lowered
from core.db import fetch_row, fetch_value
from core.errors import Conflict, Forbidden, NotFound, invalid
from core.text import clean_text
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.models import Entity, Link, Visibility
from sharing import notices, visibility
from sharing.levels import store_visibility
from sharing.links import for_members, writes
from sharing.links.selectors import may_have_address, status_of
from sharing.links.terms import LinkOptions, Terms, clean_recipients, default_lifetime
from sharing.outside import LinkRules, needs_watermark, require_way_out

MOST_NOTE = 2_000


@service
def create_link(
    *,
    actor: Member,
    item_id: UUID,
    recipients: Sequence[str] = (),
    item_ids: Sequence[UUID] | None = None,
    note: str = "",
    **options: Unpack[LinkOptions],
) -> Link:
    """`note` goes into the mail to `recipients`."""
    item = lock_item(actor, item_id, "share").item
    return make_link(actor, item, new_terms(actor, item, options), list(recipients), item_ids, note)


def new_terms(actor: Member, item: Entity, options: LinkOptions) -> Terms:
    lifetime = default_lifetime(LinkRules.of(actor, item.workspace_id))
    terms = Terms(watermark=needs_watermark(actor, item, item.workspace_id))
    terms = _with_options(actor, item, terms, {"expires_at": lifetime, **options})
    return terms if options.get("name", "").strip() else replace(terms, name=_unused_name(item, terms))


def _unused_name(item: Entity, terms: Terms) -> str:
    first = f"For {', '.join(each.lstrip('@') for each in terms.allowed_emails)}" if terms.allowed_emails else ""
    first = Truncator(first or "Client link").chars(90)
    taken = set(Link.objects.filter(entity=item).values_list("name", flat=True))
    return next(name for n in count(1) if (name := f"{first} {n}" if n > 1 else first) not in taken)


def _with_options(actor: Member, item: Entity, before: Terms, options: LinkOptions) -> Terms:
    after = before.with_options(options, actor.now)
    # Pages would bear it all the same, so it must not seem to be removed.
    if after.watermark < before.watermark and needs_watermark(actor, item, item.workspace_id):
        raise invalid("watermark", "Links here must have a watermark.")
    if after.allow_upload and not item.kind.is_room:
        raise invalid("allowUpload", "Only a link to a folder can take files.")
    if after.offers_workspace > before.offers_workspace and not item.workspace_id:
        raise invalid("offersWorkspace", "This item is in no workspace.")
    return after


def make_link(
    actor: Member, item: Entity, terms: Terms, recipients: list[str], pinned: Sequence[UUID] | None, note: str = ""
) -> Link:
    """The caller has locked the item for sharing."""
    addresses = clean_recipients(recipients, terms.allowed_emails)
    require_way_out(actor, item, with_files=terms.include_files)
    terms.require_within(LinkRules.of(actor, item.workspace_id), actor.now)
    writes.require_room(item)
    if item.visibility == Visibility.PRIVATE:
        store_visibility(actor, item, Visibility.SHARED)
    link = writes.create(actor, item, terms, pinned, is_public=False)
    _mail(actor, item, link, addresses, clean_text("note", note, most=MOST_NOTE))
    return link


@service
def change_link(*, actor: Member, link_id: UUID, **options: Unpack[LinkOptions]) -> Link:
    access, link = _lock(actor, link_id)
    if link.is_public:
        raise invalid("id", "The public link has no options. Make a scoped link instead.")
    before = Terms.of(link)
    after = _with_options(actor, access.item, before, options)
    if after == before:
        return link
    # Its terms were agreed to already, so resuming needs no admin.
    if after.paused < before.paused and not (access.can("manage") or link.maker_id == actor.user_id):
        raise Forbidden("Only this link\u2019s maker and the item\u2019s owners can resume it.")
    if link.is_for_members:
        for_members.require_its_terms(after)
    elif after.widens(before):
        require_way_out(actor, access.item, with_files=after.include_files)
        if fetch_value("SELECT latchkey.lists_guarded_items(%s)", [link.id]):
            raise Forbidden(
                "This link lists items that need an admin\u2019s approval. Ask for a new link on wider terms."
            )
        after.require_within(LinkRules.of(actor, access.item.workspace_id), link.created_at)
    if after.widens(before) or after.passcode_hash != before.passcode_hash:
        _take_responsibility(actor, link)
    for name, value in asdict(after).items():
        setattr(link, name, value)
    link.save(update_fields=list(asdict(after)))
    changed = {"passwordChanged": after.passcode_hash != before.passcode_hash}
    writes.log(actor, link, "link.changed", before.for_log(), {**after.for_log(), **changed})
    return link


@service
def rotate_link(*, actor: Member, link_id: UUID) -> Link:
    """A new address on the same terms, with the actor as its maker. The old one and its proofs stop working."""
    access, link = _lock(actor, link_id)
    if status_of(link) == "suspended" and access.can("manage"):
        writes.adopt(actor, link)
    _take_responsibility(actor, link)
    writes.give_new_token(link)
    link.save(update_fields=["token_digest", "encrypted_token"])
    writes.log(actor, link, "link.rotated", None, None)
    return link


@service
def send_link(*, actor: Member, link_id: UUID, recipients: list[str], message: str = "") -> None:
    access, link = _lock(actor, link_id, public_takes="share")
    if not may_have_address(access, link):
        raise Forbidden("Only this link\u2019s maker and the item\u2019s owners can mail it. Make a link of your own.")
    if not recipients:
        raise invalid("recipients", "Give at least one address.")
    if (status := status_of(link)) != "live":
        raise Conflict(f"This link is {status}, so it would not open.")
    note = clean_text("message", message, most=MOST_NOTE)
    addresses = clean_recipients(recipients, link.allowed_emails)
    if link.is_for_members:
        for_members.require_colleagues(actor, addresses)
    _mail(actor, access.item, link, addresses, note)


@service
def revoke_link(*, actor: Member, link_id: UUID) -> None:
    if _is_for_admin(actor, link_id):
        if not fetch_value("SELECT latchkey.revoke_link_as_admin(%s)", [link_id]):
            raise NotFound
        return
    _, link = _lock(actor, link_id)
    if link.is_public:
        visibility.unpublish(actor=actor, item_id=link.entity_id)
    else:
        writes.revoke(actor, link)


@service
def adopt_link(*, actor: Member, link_id: UUID) -> str:
    """Revives a suspended link at its old address. Returns its status."""
    if _is_for_admin(actor, link_id):
        status, maker_id = fetch_row("SELECT * FROM latchkey.adopt_link_as_admin(%s)", [link_id])
        if status is None:
            raise NotFound
    else:
        access, link = _lock(actor, link_id)
        access.require("manage")
        maker_id = link.maker_id
        if status_of(link) == "suspended":
            writes.adopt(actor, link)
        status = status_of(link)
    rights_lowered.send(Link, actor=actor, user_ids=[maker_id])
    return str(status)


def item_of_link(link_id: UUID) -> UUID:
    """Row security shows a link only to those who may share its item."""
    if link := Link.objects.filter(id=link_id, revoked_at=None).first():
        return link.entity_id
    raise NotFound


def _lock(actor: Member, link_id: UUID, public_takes: str = "manage") -> tuple[Access, Link]:
    access = lock_item(actor, item_of_link(link_id), "share")
    link = Link.objects.filter(id=link_id, revoked_at=None).first()
    if link is None:
        raise NotFound
    if link.is_public:
        access.require(public_takes)
    return access, link


def _is_for_admin(actor: Member, link_id: UUID) -> bool:
    """An admin who owns the item acts as its owner."""
    if not actor.has("links.admin.manage"):
        return False
    link = Link.objects.filter(id=link_id).first()
    return link is None or not fetch_value("SELECT latchkey.can(%s, 'manage')", [link.entity_id])


def _take_responsibility(actor: Member, link: Link) -> None:
    """Or an editor could widen or readdress an owner's link, and use it after losing their own access."""
    if status_of(link) == "suspended":
        raise Conflict("This link is suspended. An owner must take it over first.")
    if link.maker_id != actor.user_id:
        if not fetch_value("SELECT latchkey.can_become_maker(%s)", [link.id]):
            raise Forbidden("Only this link\u2019s maker or an owner can do that. Make a link of your own.")
        writes.adopt(actor, link)


def _mail(actor: Member, item: Entity, link: Link, addresses: list[str], note: str) -> None:
    for address in addresses:
        notices.send_link(actor, item, link, address, note)
    if addresses:
        writes.log(actor, link, "link.sent", None, {"recipients": addresses})
