"""Takes an upload into the store before its request's transaction begins, so that a slow one holds no connection."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple
from uuid import UUID, uuid4

from django.conf import settings
from django.core.files import File
from django.http import HttpRequest

from accounts.middleware import View, with_preparation
from core.errors import Problem, TooLarge
from entities.documents import formats, store
from entities.documents.engine.kinds_of_file import identify


class Received(NamedTuple):
    stored_as: UUID
    name: str
    kind: str
    content_type: str
    size: int


def receive(file: File) -> Received:
    """Once for each file, however often it is called."""
    if "received" not in vars(file):
        if file.size > settings.DOCUMENT_MAX_SIZE:
            most = settings.DOCUMENT_MAX_SIZE // 2**20
            raise TooLarge(fields={"file": [f"The file is larger than the limit of {most} MB."]})
        file.seek(0)
        name = formats.safe_name(file.name or "")
        received = Received(uuid4(), name, *identify(name, file), file.size)
        file.seek(0)
        store.keep(received.stored_as, file)
        vars(file)["received"] = received
    found: Received = vars(file)["received"]
    return found


def receives_file(view: View) -> View:
    return with_preparation(view, stored_first)


@contextmanager
def stored_first(request: HttpRequest, is_welcome: bool, most_bytes: int | None = None) -> Iterator[None]:
    if not is_welcome:
        request.upload_handlers = []  # the view will refuse, and nothing of a stranger's reaches the disk
    sent, received = request.FILES.getlist("file") if request.content_type == "multipart/form-data" else [], None
    if len(sent) == 1 and (most_bytes is None or (sent[0].size or 0) <= most_bytes):
        with suppress(Problem):  # the view meets it again, once it has checked who asks
            received = receive(sent[0])
    yield
    if received:
        store.remove_if_unused(received.stored_as)
