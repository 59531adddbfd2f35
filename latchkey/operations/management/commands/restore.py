import zlib
from argparse import ArgumentParser
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import psycopg
from django.core.management import BaseCommand, CommandError

from core.errors import Problem
from latchkey.operations.backup.restoring import restore_backup


class Command(BaseCommand):
    help = "Load a backup into an empty database, embedded or external, and put its files back."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        path: Path = options["file"]
        try:
            others = restore_backup(path)
        except OSError as error:
            raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
        except (BadZipFile, zlib.error, psycopg.DataError) as error:
            raise CommandError(f"{path} is damaged, or is not a Latchkey backup. No rows were restored.") from error
        except Problem as problem:
            raise CommandError(problem.sentence) from problem
        if others:
            self.stdout.write(f"Left in the backup, since these tables are not Latchkey's: {', '.join(others)}")
        self.stdout.write("Restored. Shares, links and keys are as they were when the backup was made.")
