"""Whom a comment names with an @. Only those who may see the directory can mention, so nobody else can probe it."""

import re
from collections import Counter
from typing import NamedTuple
from uuid import UUID

from django.db.models import BooleanField, F, Func, Q, QuerySet, Value

from accounts import people
from accounts.models import Membership
from accounts.principal import Member, Principal
from core.markdown import without_code
from entities.access.rule import Access
from entities.models.comments import Comment

MOST_MENTIONS = 50
MOST_JUDGED, MOST_SUGGESTED = 30, 6
# Not the @ inside an address, whether of mail or of a page.
AT = re.compile(r"(?<![\w@/])@(?=(\w[^\n]{0,253}))")
PLAIN_NAME = re.compile(r"\w[^`*\[\]<>\\]*")
GOES_ON = re.compile(r"[\w@]|[.+-]\w")


class Mentioned(NamedTuple):
    id: UUID
    name: str
    email: str
    is_guest: bool
    can_read: bool

    @classmethod
    def of(cls, membership: Membership) -> "Mentioned":
        user = membership.user
        return cls(user.id, user.display_name, user.email, membership.role.is_outsider, vars(membership)["can_read"])


class Suggestion(NamedTuple):
    person: Mentioned
    # What to write after the @: their name, or their address if the name would not find them.
    handle: str


def can_mention(author: Principal) -> bool:
    return isinstance(author, Member) and author.has("members.team.read")


def mentioned_in(author: Principal, comment: Comment) -> list[Mentioned]:
    """After each @, the longest name or address that fits. A name that two people have finds neither."""
    if not (isinstance(author, Member) and can_mention(author) and "@" in comment.body):
        return []
    texts = list(dict.fromkeys(AT.findall(without_code(comment.body))))[:MOST_MENTIONS]
    starts = Q(pk=None)
    for word in {re.split(r"\W", text)[0] for text in texts}:
        starts |= Q(user__display_name__istartswith=word) | Q(user__email__startswith=word.lower())
    known = list(
        people.active_members(author).filter(starts).values_list("user_id", "user__display_name", "user__email")
    )
    found = {user_id for text in texts if (user_id := _named_by(text, known))} - {author.user_id}
    return [Mentioned.of(each) for each in _judged(author, comment.entity_id).filter(user_id__in=found)]


def left_out(comment: Comment, mentioned: list[Mentioned]) -> list[Mentioned]:
    return [each for each in mentioned if not each.can_read or (each.is_guest and comment.team_only)]


def suggestions(author: Member, access: Access, text: str) -> list[Suggestion]:
    """Colleagues, and the guests who can read the item. Its readers come first."""
    access.require("comment")
    others = _judged(author, access.item.id).exclude(user_id=author.user_id)
    matches = people.matching(others.filter(Q(role__is_outsider=False) | Q(can_read=True)), text)
    found = sorted(map(Mentioned.of, matches[:MOST_JUDGED]), key=lambda each: not each.can_read)[:MOST_SUGGESTED]
    alike = Q(pk=None)
    for each in found:
        alike |= Q(user__display_name__iexact=each.name)
    names = people.active_members(author).filter(alike).values_list("user__display_name", flat=True)
    taken = Counter(name.lower() for name in names)
    return [
        Suggestion(each, each.name if taken[each.name.lower()] == 1 and PLAIN_NAME.fullmatch(each.name) else each.email)
        for each in found
    ]


def _judged(author: Member, item_id: UUID) -> QuerySet[Membership]:
    can_read = Func(
        Value(item_id), Value("read"), F("user_id"), function="can_access_entity", output_field=BooleanField()
    )
    return people.active_members(author).annotate(can_read=can_read).order_by("user__display_name")


def _named_by(text: str, known: list[tuple[UUID, str, str]]) -> UUID | None:
    fitting = [
        (len(handle), user_id)
        for user_id, *handles in known
        for handle in handles
        if text[: len(handle)].lower() == handle.lower() and not GOES_ON.match(text, len(handle))
    ]
    longest = {user_id for length, user_id in fitting if length == max(fitting)[0]}
    return longest.pop() if len(longest) == 1 else None
