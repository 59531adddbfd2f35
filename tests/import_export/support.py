import io
import json
import os
from pathlib import Path

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from entities.import_export import tasks
from entities.models import Entity
from tests.support.database import as_operator, sql

PUBLIC_DATA = Path(os.environ.get("PUBLIC_DATA") or Path(__file__).resolve().parents[3] / "shared" / "data")
needs_public_data = pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="PUBLIC_DATA names no folder of sample files")


def as_file(data, name="deals.csv"):
    return SimpleUploadedFile(name, data.encode() if isinstance(data, str) else data)


def imports(person, data, **options):
    return person.api.client.post("/api/entities/import", {"file": as_file(data), "type": "deal", **options})


def records(**filters):
    with as_operator():
        return list(
            Entity.objects.filter(**filters).order_by("title").values("title", "description", "score", "fields")
        )


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def run_imports():
    """Does the worker's part, for every import ever queued."""
    for (arguments,) in sql("SELECT args::text FROM procrastinate_jobs WHERE task_name = %s ORDER BY id", tasks.JOB):
        tasks.import_upload(**json.loads(arguments))
