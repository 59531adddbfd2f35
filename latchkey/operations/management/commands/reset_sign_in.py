from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import transaction

from accounts.models import User
from accounts.sign_in import last_resort
from core.errors import Problem


class Command(BaseCommand):
    help = "Let someone back in whom no admin can help. It is logged in their organisations, and they are told by mail."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", help="the account's address")
        parser.add_argument("--two-step", action="store_true", help="turn off their two-step sign-in")
        parser.add_argument("--sso", action="store_true", help="unlink single sign-on, so that they can link again")

    def handle(self, *args: Any, email: str, two_step: bool, sso: bool, **options: Any) -> None:
        if not (two_step or sso):
            raise CommandError("Say what to reset: --two-step, --sso or both.")
        user = User.objects.with_address(email)
        if user is None:
            raise CommandError(f"There is no account for {email}.")
        try:
            with transaction.atomic():
                if two_step:
                    last_resort.reset_two_step(user)
                if sso:
                    last_resort.unlink_sso(user)
        except Problem as problem:
            raise CommandError(problem.message) from problem
        self.stdout.write(f"Done. {user.email} is told by mail.")
