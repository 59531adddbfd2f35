"""Where uploaded files are kept."""

import os
import re
from importlib.util import find_spec
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from core.web_addresses import is_web_address
from latchkey import environment

NAME_OR_ARN = re.compile(r"[\w.-]*|arn:\S+", re.ASCII)


def document_storage() -> dict[str, Any]:
    bucket = os.environ.get("LATCHKEY_S3_BUCKET")
    if not bucket:
        return {
            "BACKEND": "django.core.files.storage.FileSystemStorage",
            "OPTIONS": {
                "location": environment.home() / "files",
                "file_permissions_mode": 0o600,
                "directory_permissions_mode": 0o700,
            },
        }
    endpoint = os.environ.get("LATCHKEY_S3_ENDPOINT") or None
    if endpoint and not is_web_address(endpoint):
        raise ImproperlyConfigured(f"LATCHKEY_S3_ENDPOINT must look like https://s3.example.com, not {endpoint!r}.")
    for name in ("LATCHKEY_S3_BUCKET", "LATCHKEY_S3_REGION"):
        if not NAME_OR_ARN.fullmatch(text := os.environ.get(name, "")):
            raise ImproperlyConfigured(f"{name} must be a plain name, not {text!r}.")
    if find_spec("boto3") is None:
        raise ImproperlyConfigured("LATCHKEY_S3_BUCKET needs boto3. Install Latchkey with its `s3` extra.")
    return {
        "BACKEND": "entities.documents.s3.LeanS3Storage",
        "OPTIONS": {
            "bucket_name": bucket,
            "location": os.environ.get("LATCHKEY_S3_PREFIX", "").strip("/"),
            "endpoint_url": endpoint,
            "region_name": os.environ.get("LATCHKEY_S3_REGION") or None,
            "max_memory_size": 2 * 1024 * 1024,
        },
    }


STORAGES = {
    "default": document_storage(),
    "staticfiles": {"BACKEND": "core.static_files.Storage"},
}
