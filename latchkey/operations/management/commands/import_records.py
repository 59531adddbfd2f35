import re
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from accounts.models import Tenant, User
from accounts.principal import Member, find_member
from core.errors import Problem
from core.tables.values import DATE_ORDERS, DECIMALS
from core.text import counted
from entities.import_export.importing import VISIBILITIES, BadRows, described, import_as_new_type, import_file
from entities.import_export.notices import OPTION
from entities.import_export.options import Options
from latchkey.operations import key_marks

TEXT_OPTIONS = ("title_column", "match_on", "visibility", "workspace_id", "date_order", "decimal", "encoding", "sheet")


class Command(BaseCommand):
    help = "Create or update a record for each row of a CSV, a workbook or JSON. If any row is wrong, nothing changes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--tenant", required=True, help="the organisation's slug")
        parser.add_argument("--as", required=True, metavar="EMAIL", help="the member who will own the records")
        parser.add_argument("--type", required=True, help="the record type's slug")
        parser.add_argument("--create-type", action="store_true", help="make a type called --type from the file")
        parser.add_argument("--match-on", metavar="HEADER", help="update the records that match in this column")
        parser.add_argument("--title-column", help="default: a column called title or name, or as other tools call it")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="HEADER=TARGET",
            help="send a column to title, description, score, text, skip or fields.KEY",
        )
        parser.add_argument("--visibility", choices=[each.value for each in VISIBILITIES])
        parser.add_argument("--workspace-id")
        parser.add_argument("--date-order", choices=DATE_ORDERS, help="how to read 03/04/2030")
        parser.add_argument("--decimal", choices=DECIMALS, help="how to read 1.234")
        parser.add_argument("--encoding", help="such as cp1250")
        parser.add_argument("--header-row", type=int, help="the line that names the columns, or 0 for none")
        parser.add_argument("--sheet", help="a sheet's name")
        parser.add_argument("--include-hidden", action="store_true", help="import hidden rows and columns too")
        parser.add_argument("--every-row", action="store_true", help="import totals, headings and notes too")

    def handle(self, *args: Any, **given: Any) -> None:
        key_marks.claim_keys()
        actor, path = _member(given["as"], given["tenant"]), given["file"]
        options = Options(
            mapping={header: target for header, _, target in (each.rpartition("=") for each in given["map"])},
            header_row=given["header_row"],
            include_hidden=given["include_hidden"],
            every_row=given["every_row"],
            **{name: given[name] or "" for name in TEXT_OPTIONS},
        )
        try:
            data = path.read_bytes()
        except OSError as error:
            raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
        run = import_as_new_type if given["create_type"] else import_file
        try:
            outcome = run(actor=actor, type=given["type"], data=data, filename=path.name, options=options)
        except BadRows as problem:
            lines = [problem.summary, *map(described, problem.errors), *problem.notices]
            raise CommandError(_with_flags("\n".join(lines))) from problem
        except Problem as problem:
            raise CommandError(_with_flags(problem.message)) from problem
        updated = f" Updated {counted(outcome.updated, 'record')}." if options.match_on else ""
        self.stdout.write(f"Imported {counted(outcome.created, 'record')}.{updated}")
        for notice in outcome.notices:
            self.stdout.write(_with_flags(notice))


def _member(email: str, slug: str) -> Member:
    tenant, user = Tenant.objects.filter(slug=slug).first(), User.objects.with_address(email)
    if tenant is None:
        raise CommandError(f"There is no organisation {slug}.")
    if member := user and find_member(user, tenant.id):
        return member
    raise CommandError(f"{email} is not a member of {slug}.")


def _with_flags(message: str) -> str:
    """Messages name options as the API spells them."""

    def flag(option: re.Match[str]) -> str:
        name = "map" if option[1] == "mapping" else re.sub("([A-Z])", r"-\1", option[1]).lower()
        return f" (--{name})"

    return OPTION.sub(flag, message)
