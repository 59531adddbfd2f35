import io
import json
from types import SimpleNamespace

import docx
import pypdfium2
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from procrastinate.contrib.django import app
from pypdf import PdfWriter
from pypdf.generic import ContentStream, DictionaryObject, NameObject

from tests.support.database import sql


def upload(person, name="Notes.txt", content=b"The quokka clause", **fields):
    return person.api.client.post("/api/documents", {"file": SimpleUploadedFile(name, content), **fields})


def uploaded(person, *file, **fields):
    """As the API gives it once its text has been read."""
    response = upload(person, *file, **fields)
    assert response.status_code == 201, response.content
    run_jobs()
    return person.api.get(f"/api/documents/{response.json()['id']}").json()


def run_jobs(rounds=20):
    """Does what the worker would: as the web's role, with no principal. A job may queue the next."""
    for _ in range(rounds):
        jobs = sql(
            "DELETE FROM procrastinate_jobs WHERE starts_with(task_name, 'entities.') RETURNING task_name, args::text"
        )
        for name, arguments in jobs:
            app.tasks[name](**json.loads(arguments))
        if not jobs:
            return


def shareable(person, *file, **fields):
    """Uploaded and read, as the cast's helpers take an item."""
    return SimpleNamespace(**uploaded(person, *file, **fields))


def new_version(person, item, name, content):
    return person.api.client.post(f"/api/documents/{item.id}/versions", {"file": SimpleUploadedFile(name, content)})


def picture(response):
    assert (response.status_code, response["Content-Type"]) == (200, "image/jpeg"), response.content[:300]
    return Image.open(io.BytesIO(response.content))


def is_marked(image):
    """The lower half of a page from `pdf_of` is otherwise white."""
    return image.convert("L").crop((0, image.height // 2, image.width, image.height)).getextrema()[0] < 245


def pictures_in(pdf):
    return [page.render().to_pil() for page in pypdfium2.PdfDocument(pdf)]


def text_in(pdf):
    return " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))


def stored_paths(folder="documents"):
    try:
        folders, names = default_storage.listdir(folder)
    except FileNotFoundError:
        return []
    return [f"{folder}/{name}" for name in names] + [
        path for each in folders for path in stored_paths(f"{folder}/{each}")
    ]


def body(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def pdf_of(*pages, password=None):
    def dictionary(**entries):
        named = {name: NameObject(value) if isinstance(value, str) else value for name, value in entries.items()}
        return DictionaryObject({NameObject(f"/{name}"): value for name, value in named.items()})

    writer, saved = PdfWriter(), io.BytesIO()
    for text in pages:
        page, stream = writer.add_blank_page(595, 842), ContentStream(None, writer)
        font = dictionary(Type="/Font", Subtype="/Type1", BaseFont="/Helvetica")
        page[NameObject("/Resources")] = dictionary(Font=dictionary(F1=font))
        stream.set_data(f"BT /F1 12 Tf 72 720 Td ({text}) Tj ET".encode())
        page.replace_contents(stream)
    if password is not None:
        writer.encrypt(password, "the owner's", algorithm="AES-128")
    writer.write(saved)
    return saved.getvalue()


def docx_of(paragraph, row=(), footer=""):
    document, saved = docx.Document(), io.BytesIO()
    document.add_paragraph(paragraph)
    if row:
        for cell, text in zip(document.add_table(1, len(row)).rows[0].cells, row, strict=True):
            cell.text = text
    document.sections[0].footer.paragraphs[0].text = footer
    document.save(saved)
    return saved.getvalue()
