from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import transaction

from core.errors import Problem
from latchkey.operations import key_marks
from sharing.saved_views.importing import import_views, read_rows


class Command(BaseCommand):
    help = "Bring in saved views from a JSON or CSV file with name, payload, scope, owner and shared_slug."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="check the file and change nothing")
        parser.add_argument("--tenant", help="the organisation's slug, if an owner is in several")
        parser.add_argument("--encoding", default="", help="the file's encoding, if it cannot be told")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            rows = read_rows(options["file"].read_bytes(), options["file"].name, options["encoding"])
        except OSError as error:
            raise CommandError(f"Cannot read {options['file']}: {error.strerror}.") from error
        except Problem as problem:
            raise CommandError(problem.sentence) from problem
        with transaction.atomic():
            key_marks.claim_keys()
            outcome = import_views(rows, options["tenant"])
            if outcome.errors:
                raise CommandError("\n".join(["Nothing was imported.", *outcome.errors]))
            transaction.set_rollback(options["dry_run"])
        verb = "Would import" if options["dry_run"] else "Imported"
        self.stdout.write(
            f"{verb} {outcome.created} views, {outcome.linked} with a link. {outcome.skipped} were here already."
        )
