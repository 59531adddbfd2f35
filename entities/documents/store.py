"""The bytes of files and of their drawn pages, on disk or in S3. Nothing here checks access."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import IO, Any, cast
from uuid import UUID, uuid4

from django.core.files.base import ContentFile, File
from django.core.files.storage import FileSystemStorage, default_storage
from django.utils import timezone

from core.db import fetch_value
from core.errors import NotFound, Unavailable
from core.text import as_uuid

# The store has no transactions, so each upload leaves a marker here first. Tidying looks at marked files
# alone: a wrong or restored database must not be able to empty the store.
MARKERS = "recent"
LONGEST_UPLOAD = timedelta(minutes=30)
CHUNK = 256 * 1024

logger = logging.getLogger(__name__)


class FileMissing(NotFound):
    title = "The file is missing"
    message = "The file is no longer in the file store. Ask whoever runs Latchkey to restore it from a backup."


class StoreUnavailable(Unavailable):
    message = "The file store is full or cannot be reached, and nothing was changed. Try again shortly."


def path_of(file_id: UUID) -> str:
    return f"documents/{file_id.hex[:2]}/{file_id.hex}"


def drawn_path(file_id: UUID, name: str = "") -> str:
    """Of something that was made from the file, and can be made again."""
    return f"drawn/{file_id.hex[:2]}/{file_id.hex}/{name}"


def keep(file_id: UUID, content: bytes | File) -> None:
    with _failures_explained():
        default_storage.save(f"{MARKERS}/{file_id.hex}", ContentFile(b""))
        default_storage.save(path_of(file_id), ContentFile(content) if isinstance(content, bytes) else content)


def keep_drawn(file_id: UUID, source: Path) -> None:
    """Under the source's name. A reader gets all of it or none."""
    path = drawn_path(file_id, source.name)
    with _failures_explained(), source.open("rb") as content:
        if _is_local():
            draft = default_storage.save(f"{path}.{uuid4().hex}", File(content))
            Path(default_storage.path(draft)).replace(default_storage.path(path))
        else:
            default_storage.save(path, File(content))


def keep_at(path: str, content: File) -> str:
    """For what is no document, and is tidied by whoever keeps it. Returns the path that it got."""
    with _failures_explained():
        return default_storage.save(path, content)


def put_back(file_id: UUID, content: bytes | File) -> None:
    """From a backup. A file never changes, so one that is there whole is kept."""
    path, file = path_of(file_id), ContentFile(content) if isinstance(content, bytes) else content
    with _failures_explained():
        if not (default_storage.exists(path) and default_storage.size(path) == file.size):
            default_storage.delete(path)
            default_storage.save(path, file)


def open_file(file_id: UUID) -> File:
    require(path_of(file_id))
    with _failures_explained():
        return default_storage.open(path_of(file_id))


def exists(path: str) -> bool:
    with _failures_explained():
        return default_storage.exists(path)


def require(path: str) -> None:
    if not exists(path):
        raise FileMissing


def chunks(path: str, start: int, length: int) -> Iterator[bytes]:
    with _failures_explained(), closing(_opened_at(path, start)) as source:
        while length > 0 and (chunk := source.read(min(CHUNK, length))):
            length -= len(chunk)
            yield chunk


def read(path: str) -> bytes:
    """For what is known to be small."""
    with _failures_explained(), closing(_opened_at(path, 0)) as source:
        return source.read()


def local_copy(path: str, folder: Path) -> Path:
    """For a child process to read. A file on disk needs no copy."""
    require(path)
    if _is_local():
        return Path(default_storage.path(path))
    target = folder / f"source-{uuid4().hex}"
    with _failures_explained(), closing(_opened_at(path, 0)) as source, target.open("wb") as copy:
        shutil.copyfileobj(source, copy, CHUNK)
    return target


def remove(file_id: UUID) -> None:
    default_storage.delete(path_of(file_id))
    with suppress(FileNotFoundError):
        for name in default_storage.listdir(drawn_path(file_id))[1]:
            default_storage.delete(drawn_path(file_id, name))
        if _is_local():
            default_storage.delete(drawn_path(file_id))


def remove_at(path: str) -> None:
    default_storage.delete(path)


def paths_older_than(age: timedelta, folder: str) -> Iterator[str]:
    with suppress(FileNotFoundError):
        for name in default_storage.listdir(folder)[1]:
            if timezone.now() - default_storage.get_modified_time(path := f"{folder}/{name}") > age:
                yield path


def remove_if_unused(file_id: UUID) -> None:
    if not fetch_value("SELECT latchkey.file_is_in_use(%s)", [file_id]):
        remove(file_id)


def remove_abandoned_uploads() -> None:
    for marker in paths_older_than(LONGEST_UPLOAD, MARKERS):
        if file_id := as_uuid(marker.removeprefix(f"{MARKERS}/")):
            remove_if_unused(file_id)
            default_storage.delete(marker)


def _is_local() -> bool:
    return isinstance(default_storage, FileSystemStorage)


def _opened_at(path: str, start: int) -> IO[bytes]:
    file: Any = default_storage.open(path)
    if _is_local():
        file.seek(start)
        return cast(IO[bytes], file)
    # Reading through django-storages would first download all of it.
    return cast(IO[bytes], file.obj.get(**({"Range": f"bytes={start}-"} if start else {}))["Body"])


@contextmanager
def _failures_explained() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # boto3 is optional, so its errors cannot be named
        logger.exception("The file store failed.")
        raise StoreUnavailable from error
