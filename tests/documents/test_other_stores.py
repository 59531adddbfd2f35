"""Stores that speak S3's protocol but refuse its newer checksums, as Google's and Backblaze's do."""

import re
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from uuid import uuid4

import pytest
from django.core.files.storage import default_storage

from config.settings.files import document_storage
from entities.documents import store
from entities.documents.s3 import PART_SIZE
from tests.support.servers import in_a_thread

CHECKSUM = re.compile(r"x-amz-(sdk-)?checksum-|x-amz-trailer|aws-chunked", re.IGNORECASE)


class Bucket(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def answer(self):
        files, (path, _, query) = self.server.files, self.path.partition("?")
        sent, status, body = self.rfile.read(int(self.headers["Content-Length"] or 0)), 200, b""
        if CHECKSUM.search(str(self.headers)):
            status, body = 400, b"<Error><Code>InvalidArgument</Code><Message>Unsupported header</Message></Error>"
        elif self.command == "PUT":
            files[path] = files.get(path, b"") * bool(query) + sent
        elif self.command == "POST":
            body = b"<Result><UploadId>1</UploadId></Result>"
        else:
            status, body = (200, files[path]) if path in files else (404, b"")
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", '"1"')
        self.end_headers()
        self.wfile.write(body * (self.command != "HEAD"))

    do_GET = do_HEAD = do_POST = do_PUT = answer

    def log_message(self, *arguments):
        """Keeps the tests' output quiet."""


@pytest.fixture
def use_store(settings, monkeypatch):
    for name in ("ENDPOINT_URL", "ENDPOINT_URL_S3", "PROFILE", "REQUEST_CHECKSUM_CALCULATION"):
        monkeypatch.delenv(f"AWS_{name}", raising=False)

    def use(**variables):
        login = {"AWS_ACCESS_KEY_ID": "id", "AWS_SECRET_ACCESS_KEY": "secret", "AWS_EC2_METADATA_DISABLED": "true"}
        for name, value in {"LATCHKEY_S3_BUCKET": "files", "no_proxy": "127.0.0.1", **login, **variables}.items():
            monkeypatch.setenv(name, value)
        settings.STORAGES = {**settings.STORAGES, "default": document_storage()}

    return use


@pytest.fixture
def endpoint():
    with in_a_thread(ThreadingHTTPServer(("127.0.0.1", 0), Bucket)) as server:
        server.files = {}
        yield f"http://127.0.0.1:{server.server_port}"


def test_small_and_large_files_are_kept_and_read_unless_the_operator_insists_on_checksums(use_store, endpoint):
    use_store(LATCHKEY_S3_ENDPOINT=endpoint)
    for content in (b"small", b"x" * PART_SIZE + b"and a second part"):
        store.keep(file_id := uuid4(), content)
        assert store.read(store.path_of(file_id)) == content

    use_store(AWS_REQUEST_CHECKSUM_CALCULATION="when_supported")
    with pytest.raises(store.StoreUnavailable):
        store.keep(uuid4(), b"small")


@pytest.mark.parametrize(
    ("variables", "calculation"),
    [
        ({}, None),
        ({"LATCHKEY_S3_ENDPOINT": "https://s3.eu-west-1.amazonaws.com"}, None),
        ({"AWS_ENDPOINT_URL": "https://store.example"}, "when_required"),
    ],
)
def test_amazon_keeps_its_checksums(use_store, variables, calculation):
    use_store(**variables)
    assert default_storage.client_config.request_checksum_calculation == calculation
