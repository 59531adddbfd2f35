"""The common ground of `latchkey web` and `latchkey worker`, which need no owner's login and migrate nothing."""

import socket
from contextlib import suppress

from django.core.files.storage import FileSystemStorage, storages
from django.core.management import BaseCommand
from django.db import connection

from latchkey.operations import key_marks, preflight, processes


class OnePartCommand(BaseCommand):
    def run_part(self, announcement: str, listener: socket.socket | None = None) -> None:
        preflight.require_usable_settings()
        preflight.require_safe_login()
        preflight.require_migrated()
        key_marks.claim_keys()
        connection.close()
        connection.close_pool()  # type: ignore[attr-defined]
        if isinstance(files := storages["default"], FileSystemStorage):
            self.stdout.write(f"Uploaded files are kept in {files.location}. Every machine must share that folder.")
        with suppress(KeyboardInterrupt), processes.running(listener, with_jobs=listener is None) as services:
            self.stdout.write(f"{announcement}\nPress Ctrl-C to stop.")
            self.stdout.flush()
            services.watch()
