import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.management import BaseCommand, CommandError
from django.core.validators import validate_email

from core.outage import first_line
from core.text import counted
from latchkey.operations import preflight
from latchkey.operations.doctor import database, keys, mail, programs, proxy, store
from latchkey.operations.doctor.findings import Finding, Level, fault, ok, warning

Check = Callable[[], Iterator[Finding]]


def check_settings() -> Iterator[Finding]:
    try:
        preflight.require_usable_settings()
    except ImproperlyConfigured as error:
        yield fault("Latchkey would not start.", str(error))
    else:
        yield ok("Every value can be used.")
    if settings.LOG_DETAILS:
        yield warning("The log may hold users' text.", "Unset LATCHKEY_LOG_DETAILS once you have found the fault.")


CHECKS: dict[str, Check] = {
    "settings": check_settings,
    "database": database.check_database,
    "keys": keys.check_keys,
    "jobs": database.check_jobs,
    "mail": mail.check_mail,
    "store": store.check_store,
    "libreoffice": programs.check_libreoffice,
    "tesseract": programs.check_tesseract,
    "proxy": proxy.check_proxy,
}


class Command(BaseCommand):
    help = "Try everything that Latchkey depends on, and say what to do. Exits with 1 if it finds a fault."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("checks", nargs="*", metavar="CHECK", help=f"run only these: {', '.join(CHECKS)}")
        parser.add_argument("--mail-to", metavar="ADDRESS", help="send a real mail to this address")
        parser.add_argument("--strict", action="store_true", help="exit with 1 for a warning too")

    def handle(self, *args: Any, **options: Any) -> None:
        levels: Counter[Level] = Counter()
        for name, check in _chosen(options["checks"], options["mail_to"]).items():
            for finding in _findings(check):
                levels[finding.level] += 1
                self.stdout.write(f"{finding.level:8} {name:12} {finding.text}")
                for line in finding.advice.splitlines():
                    self.stdout.write(f"{'':21} {line}")
                self.stdout.flush()
        self.stdout.write(f"\n{counted(levels[Level.FAULT], 'fault')}, {counted(levels[Level.WARNING], 'warning')}.")
        if levels[Level.FAULT] or (options["strict"] and levels[Level.WARNING]):
            sys.exit(1)


def _chosen(names: list[str], recipient: str | None) -> dict[str, Check]:
    if unknown := [name for name in names if name not in CHECKS]:
        raise CommandError(f"There is no check {unknown[0]!r}. Choose from: {', '.join(CHECKS)}.", returncode=2)
    chosen = {name: CHECKS[name] for name in names or CHECKS}
    if recipient is not None:
        try:
            validate_email(recipient)
        except ValidationError as error:
            raise CommandError(f"--mail-to must be an e-mail address, not {recipient!r}.", returncode=2) from error
        chosen["mail"] = partial(mail.check_mail, recipient)
    return chosen


def _findings(check: Check) -> Iterator[Finding]:
    try:
        yield from check()
    except Exception as error:  # the other checks must still run
        yield fault(f"The check stopped: {type(error).__name__}: {first_line(error)}", "Mend that, and run it again.")
