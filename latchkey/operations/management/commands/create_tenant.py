import os
import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import transaction

from accounts import tenants
from accounts.models import User
from accounts.principal import member_of
from core.errors import Problem
from entities.types.services import create_type


class Command(BaseCommand):
    help = "Make an organisation and its owner. Asks for whatever is not given."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--name", help="the organisation's name")
        parser.add_argument("--slug", help="its short name in the API (default: made from the name)")
        parser.add_argument("--email", help="the owner's address; an existing account is reused")
        parser.add_argument("--display-name", default="", help="the owner's name")
        parser.add_argument("--superuser", action="store_true", help="let the owner make more organisations in /admin")
        parser.epilog = "Without a terminal, the owner's password comes from LATCHKEY_OWNER_PASSWORD."

    def handle(self, *args: Any, **options: Any) -> None:
        name = options["name"] or _ask("Organisation name", "--name")
        email = options["email"] or _ask("Owner's e-mail address", "--email")
        call_command("migrate", interactive=False, verbosity=0)
        try:
            with transaction.atomic():
                owner = User.objects.with_address(email) or tenants.new_account(
                    email=email, display_name=options["display_name"], password=_password()
                )
                owner.is_superuser |= options["superuser"]
                owner.save()
                tenant = tenants.create_tenant(name=name, slug=options["slug"], owner=owner)
                create_type(actor=member_of(owner, tenant), slug="record", name="Record", fields=[])
        except Problem as problem:
            raise CommandError(problem.message) from problem
        self.stdout.write(f"Made {tenant.name} ({tenant.slug}). {owner.email} can sign in at {settings.BASE_URL}")


def _ask(question: str, flag: str) -> str:
    if not sys.stdin.isatty():
        raise CommandError(f"{question} is missing. Give it with {flag}.")
    return input(f"{question}: ")


def _password() -> str:
    if password := os.environ.get("LATCHKEY_OWNER_PASSWORD"):
        return password
    if not sys.stdin.isatty():
        raise CommandError("The owner's password is missing. Give it in LATCHKEY_OWNER_PASSWORD.")
    password = getpass("Owner's password: ")
    if password != getpass("The same again: "):
        raise CommandError("The two passwords differ.")
    return password
