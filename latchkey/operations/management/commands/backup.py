from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import connection

from core.errors import Problem
from core.own_objects import migrated_tables
from entities.models.documents import DocumentFile
from latchkey.operations.backup.saving import save_backup


class Command(BaseCommand):
    help = "Write the database and the uploaded files to one new file. The server can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        path: Path = options["file"]
        if path.exists():
            raise CommandError(f"{path} exists already. Choose another name.")
        present = set(connection.introspection.table_names())
        if DocumentFile._meta.db_table not in present:
            raise CommandError("This database holds no Latchkey data. Check LATCHKEY_HOME and DATABASE_URL.")
        try:
            missing = save_backup(path)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
        except Problem as problem:
            raise CommandError(problem.sentence) from problem
        for file_id in missing:
            self.stderr.write(f"The file {file_id} is not in the store, so the backup lacks it.")
        if others := sorted(present.difference(migrated_tables(connection))):
            self.stdout.write(f"Left out, since these tables are not Latchkey's: {', '.join(others)}")
        self.stdout.write(
            f"Saved {path}. It holds everyone's content, unencrypted.\n"
            "Restoring it takes this install's secrets.json, which is not in it. Keep a copy somewhere else."
        )
