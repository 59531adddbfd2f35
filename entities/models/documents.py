from datetime import timedelta
from typing import Any

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db import models
from django.utils import timezone

from accounts.models import TenantRow
from accounts.models.base import BY_TENANT_KEY, tenant_key_target
from core.constraints import TenantKey
from entities.models.items import Entity, ends_with_item

LONGEST_WAIT = timedelta(minutes=10)


class FileKind(models.TextChoices):
    TEXT = "text", "Text"
    MARKDOWN = "markdown", "Markdown"
    PDF = "pdf", "PDF"
    DOCX = "docx", "Word"
    DOCUMENT = "document", "Document"
    SLIDES = "slides", "Presentation"
    SHEET = "sheet", "Spreadsheet"
    IMAGE = "image", "Image"
    MAIL = "mail", "Mail"
    HTML = "html", "Web page"
    AUDIO = "audio", "Audio"
    VIDEO = "video", "Video"
    ARCHIVE = "archive", "Archive"
    OTHER = "other", "File"


CONVERTED = (FileKind.DOCX, FileKind.DOCUMENT, FileKind.SLIDES, FileKind.SHEET, FileKind.IMAGE)
WITH_PAGES = (FileKind.PDF, *CONVERTED)
READ_AS_MARKDOWN = (FileKind.MARKDOWN, FileKind.MAIL, FileKind.HTML)
READ_AS_TEXT = (FileKind.TEXT, *READ_AS_MARKDOWN)
PLAYED = (FileKind.AUDIO, FileKind.VIDEO)


class TextStatus(models.TextChoices):
    READING = "reading"
    READY = "ready"
    FAILED = "failed"


class PreviewStatus(models.TextChoices):
    WORKING = "working"
    READY = "ready"
    NONE = "none"
    FAILED = "failed"


class DocumentFile(TenantRow):
    """One version of a document's file."""

    document = models.ForeignKey(Entity, related_name="file_versions", **BY_TENANT_KEY)
    entity = models.OneToOneField(
        Entity, null=True, related_name="file", help_text="The document again, on its newest version.", **BY_TENANT_KEY
    )
    number = models.PositiveIntegerField(default=1)
    author_name = models.CharField(max_length=100, blank=True)
    stored_as = models.UUIDField(help_text="Its random name in the store, which a restored version shares.")
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=10, choices=FileKind)
    content_type = models.CharField(max_length=100, default="application/octet-stream")
    size = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=TextStatus, default=TextStatus.READING)
    # Why the text could not be read, or what to know about the text that was.
    message = models.TextField(blank=True)
    preview_status = models.CharField(max_length=10, choices=PreviewStatus, default=PreviewStatus.NONE)
    preview_message = models.TextField(blank=True)
    pages = models.PositiveIntegerField(null=True, blank=True)
    page_sizes = models.JSONField(default=list, help_text="Each page's width and height, in points.")
    warnings = models.JSONField(default=list, help_text="Rows of kind and message, for those who may share it.")
    # When a job last showed life.
    queued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(name="documentfile_stored_as", fields=["stored_as"]),
            models.Index(name="documentfile_waiting", fields=["queued_at"], condition=models.Q(status="reading")),
        ]
        constraints = [
            tenant_key_target("documentfile"),
            ends_with_item("documentfile"),
            ends_with_item("documentfile_version", "document_id"),
            models.UniqueConstraint(name="documentfile_number", fields=["document", "number"]),
            models.CheckConstraint(name="documentfile_newest", condition=models.Q(entity=models.F("document"))),
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        # Programs written for release 0.1.0 give neither.
        self.stored_as, self.document_id = self.stored_as or self.id, self.document_id or self.entity_id  # type: ignore[assignment]
        super().save(*args, **kwargs)

    @property
    def is_newest(self) -> bool:
        return self.entity_id is not None

    @property
    def has_pages(self) -> bool:
        return self.preview_status == PreviewStatus.READY

    @property
    def is_played(self) -> bool:
        return self.kind in PLAYED

    @property
    def is_read(self) -> bool:
        """Of a kind that has pages or text."""
        return self.kind in (*WITH_PAGES, *READ_AS_TEXT)

    @property
    def is_markdown(self) -> bool:
        return self.kind in READ_AS_MARKDOWN

    @property
    def is_being_read(self) -> bool:
        return self.status == TextStatus.READING and timezone.now() - self.queued_at < LONGEST_WAIT

    @property
    def can_be_read_again(self) -> bool:
        is_whole = self.status == TextStatus.READY and self.preview_status != PreviewStatus.FAILED and not self.message
        return self.is_read and not is_whole and not self.is_being_read


class DocumentPage(TenantRow):
    """What can be seen on one page of one version. A file without pages has one row, with all its text."""

    file = models.ForeignKey(DocumentFile, related_name="+", **BY_TENANT_KEY)
    number = models.PositiveIntegerField()
    text = models.TextField()
    lines = models.JSONField(default=list, help_text="Rows of text, left, top, width and height, in parts of the page.")
    is_unread_scan = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="documentpage_number", fields=["file", "number"]),
            TenantKey(name="documentpage_file", column="file_id", to="entities_documentfile", cascade=True),
        ]

    def __str__(self) -> str:
        return f"Page {self.number}"


class CleanDownloads(TenantRow):
    """While a document has this row, outsiders download a PDF of its visible pages and never the file."""

    entity = models.OneToOneField(Entity, related_name="+", **BY_TENANT_KEY)

    class Meta:
        constraints = [ends_with_item("cleandownloads")]

    def __str__(self) -> str:
        return str(self.entity_id)


class DocumentPassage(TenantRow):
    """About a thousand characters of the newest version's text. Joined in order, the passages give all of it."""

    entity = models.ForeignKey(Entity, related_name="passages", **BY_TENANT_KEY)
    position = models.PositiveIntegerField()
    page = models.PositiveIntegerField(null=True, blank=True)
    text = models.TextField()
    # Of a section that began in an earlier passage.
    heading = models.TextField(db_default="", blank=True)
    # Set by a trigger, as in `SearchEntry`.
    recipe = models.TextField(db_default="")
    words = SearchVectorField(null=True)

    class Meta:
        indexes = [
            GinIndex(name="documentpassage_by_word", fields=["words"]),
            models.Index(name="documentpassage_by_recipe", fields=["tenant", "recipe"]),
        ]
        constraints = [
            models.UniqueConstraint(name="documentpassage_position", fields=["entity", "position"]),
            ends_with_item("documentpassage"),
        ]

    def __str__(self) -> str:
        return f"Passage {self.position}"
