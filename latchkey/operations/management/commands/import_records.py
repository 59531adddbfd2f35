from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from accounts.models import Tenant, User
from accounts.principal import Member, find_member
from core.errors import Problem
from core.tables.values import DATE_ORDERS, DECIMALS
from entities.import_export.importing import VISIBILITIES, BadRows, Options, described, import_records
from latchkey.operations import key_marks

TEXT_OPTIONS = ("title_column", "visibility", "workspace_id", "date_order", "decimal", "encoding", "sheet")


class Command(BaseCommand):
    help = "Create a record for each row of a CSV or XLSX file. If any row is wrong, none is created."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--tenant", required=True, help="the organisation's slug")
        parser.add_argument("--as", required=True, metavar="EMAIL", help="the member who will own the records")
        parser.add_argument("--type", required=True, help="the record type's slug")
        parser.add_argument("--title-column", help="default: a column called title or name, or else the first")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="HEADER=TARGET",
            help="send a column to title, description, score, skip or fields.KEY",
        )
        parser.add_argument("--visibility", choices=[each.value for each in VISIBILITIES])
        parser.add_argument("--workspace-id")
        parser.add_argument("--date-order", choices=DATE_ORDERS, help="how to read 03/04/2030")
        parser.add_argument("--decimal", choices=DECIMALS, help="how to read 1.234")
        parser.add_argument("--encoding", help="such as cp1250")
        parser.add_argument("--header-row", type=int, help="the line that names the columns")
        parser.add_argument("--sheet", help="a sheet's name")

    def handle(self, *args: Any, **given: Any) -> None:
        key_marks.claim_keys()
        actor, path = _member(given["as"], given["tenant"]), given["file"]
        options = Options(
            mapping={header: target for header, _, target in (each.rpartition("=") for each in given["map"])},
            header_row=given["header_row"],
            **{name: given[name] or "" for name in TEXT_OPTIONS},
        )
        try:
            data = path.read_bytes()
        except OSError as error:
            raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
        try:
            created = import_records(actor=actor, type=given["type"], data=data, filename=path.name, options=options)
        except BadRows as problem:
            raise CommandError(_with_flags("\n".join([problem.summary, *map(described, problem.errors)]))) from problem
        except Problem as problem:
            raise CommandError(_with_flags(problem.message)) from problem
        self.stdout.write(f"Imported {created:,} record{'' if created == 1 else 's'}.")


def _member(email: str, slug: str) -> Member:
    tenant, user = Tenant.objects.filter(slug=slug).first(), User.objects.with_address(email)
    if tenant is None:
        raise CommandError(f"There is no organisation {slug}.")
    if member := user and find_member(user, tenant.id):
        return member
    raise CommandError(f"{email} is not a member of {slug}.")


def _with_flags(message: str) -> str:
    """Messages name options as the API spells them."""
    flags = {"dateOrder": "date-order", "decimal": "decimal", "encoding": "encoding", "headerRow": "header-row"}
    for name, flag in flags.items():
        message = message.replace(f"({name})", f"(--{flag})")
    return message
