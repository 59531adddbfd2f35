import io
import json
import os
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from entities.import_export import tasks
from entities.import_export.notices import notices_of
from entities.import_export.options import Options
from entities.import_export.plan import Plan
from entities.models import Entity, EntityType
from tests.support.database import as_operator, sql

# Written for these tests. Those named after a vendor imitate its export.
SAMPLES = Path(__file__).with_name("samples")
DEAL = json.loads((SAMPLES / "deal-type.json").read_text())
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


def planned(data, entity_type=DEAL, **options):
    """What an import would make, without a database: fields by title, problems by line and column, and notices."""
    entity_type, options = EntityType(**entity_type), Options(**options)
    table = options.table_of(data.encode() if isinstance(data, str) else data, "file", entity_type)
    plan, made, problems = Plan(table, entity_type, options), {}, {}
    plan.survey()
    notices = " ".join(notices_of(plan))
    for row in plan.rows():
        item = Entity(type=entity_type)
        problems |= {(each["row"], each["column"]): each["message"] for each in plan.reader.fill(item, row)}
        made[item.title] = item.fields
    return SimpleNamespace(made=made, problems=problems, notices=notices)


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
