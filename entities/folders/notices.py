from collections import defaultdict
from collections.abc import Iterable

from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member
from core import mail

MOST_NAMED = 10


def tell_owners(actor: Member, rows: Iterable[tuple[str, str]], subject: str, what: str, button: mail.Button) -> None:
    """One mail for each owner among rows of an address and a title. The actor may be unable to read those items."""
    titles: dict[str, list[str]] = defaultdict(list)
    for address, title in rows:
        titles[address].append(f"“{title}”")
    for address, own in titles.items():
        more = f" and {len(own) - MOST_NAMED:,} more" * (len(own) > MOST_NAMED)
        mail.send(
            address,
            subject,
            [f"{actor.user} ({actor.user.email}) {what}", ", ".join(own[:MOST_NAMED]) + more],
            button,
            letterhead=letterhead_of(actor.tenant_id),
        )


def tell_taken_out(actor: Member, rows: Iterable[tuple[str, str]], deed: str) -> None:
    what = f"{deed} that held these items of yours. They are now in no folder, and inherit nobody\u2019s access:"
    button = mail.Button("Open Documents", f"/documents?tenant={actor.tenant.slug}")
    tell_owners(actor, rows, "Your items have left their folder", what, button)
