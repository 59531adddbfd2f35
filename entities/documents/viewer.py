"""What the templates need to show one version to one reader."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import reverse

from accounts.principal import Member
from entities.documents.selectors import TextPart, warnings_for
from entities.documents.showing import Showing
from entities.models.documents import DocumentFile, TextStatus


@dataclass(frozen=True)
class Viewer:
    showing: Showing
    # Under it are `/file`, `/text`, `/find`, `/pages/<number>` and `/pages/<number>/lines`.
    base: str
    # What each of those addresses must carry.
    query: str
    # Only where there are no pages, or the reader asked for it.
    text: TextPart | None

    @classmethod
    def of(cls, showing: Showing, base: str, part: int | None = None, **query: object) -> "Viewer":
        file = showing.file
        is_text = part is not None or (file.status == TextStatus.READY and not file.has_pages)
        return cls(showing, base, urlencode(query), showing.text(part or 1) if is_text else None)

    @classmethod
    def for_member(cls, member: Member, showing: Showing, part: int | None = None) -> "Viewer":
        base = f"{reverse('documents')}/{showing.access.item.id}"
        version = {} if showing.file.is_newest else {"version": showing.file.number}
        return cls.of(showing, base, part, tenant=member.tenant.slug, **version)

    @property
    def file(self) -> DocumentFile:
        return self.showing.file

    @property
    def warnings(self) -> list[dict[str, str]] | None:
        return warnings_for(self.showing.access, self.file)

    @property
    def page_query(self) -> str:
        return "&".join(filter(None, (f"of={self.showing.edition}", self.query)))

    @property
    def pages(self) -> list[tuple[int, int, int]]:
        """Each one's number, width and height."""
        sizes = enumerate(self.file.page_sizes, start=1)
        return [(number, max(round(width), 1), max(round(height), 1)) for number, (width, height) in sizes]

    @property
    def is_waiting(self) -> bool:
        """There is nothing to show yet."""
        return self.showing.is_coming and not (self.file.has_pages or self.showing.can_play)

    def address(self, tail: str) -> str:
        return "?".join(filter(None, (f"{self.base}/{tail}", self.query)))

    @property
    def file_url(self) -> str:
        return self.address("file")

    @property
    def text_url(self) -> str:
        return self.address("text")
