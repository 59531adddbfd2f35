from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, call_command
from django.db import connection

from accounts.models import Tenant
from latchkey import environment, samples
from latchkey.operations import preflight, processes
from latchkey.operations.migrating import sole_turn


class Command(BaseCommand):
    help = "Migrate the database, then run the web server and the job worker until interrupted."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="fill an empty database with sample data")

    def handle(self, *args: Any, **options: Any) -> None:
        preflight.require_usable_settings()
        with processes.listen(environment.port()) as listener:
            call_command("migrate", interactive=False, verbosity=0)
            preflight.require_safe_login()
            advice = self._prepare(with_demo=options["demo"])
            if outbox := getattr(settings, "EMAIL_FILE_PATH", None):
                advice += f"Until EMAIL_URL is set, invitations and other mail go to {outbox}\n"
            connection.close()
            with suppress(KeyboardInterrupt), processes.running(listener) as services:
                self.stdout.write(f"Latchkey is running at {settings.BASE_URL}\n{advice}Press Ctrl-C to stop.")
                self.stdout.flush()
                services.watch()

    def _prepare(self, *, with_demo: bool) -> str:
        if with_demo:
            with sole_turn(connection):
                samples.fill_empty_database()
            return samples.how_to_sign_in()
        if not Tenant.objects.exists():
            return "There is no organisation yet. Make one with: latchkey create-tenant\n"
        return ""
