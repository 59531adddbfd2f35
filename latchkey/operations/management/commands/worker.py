from typing import Any

from latchkey.operations.management.one_part import OnePartCommand


class Command(OnePartCommand):
    help = "Run the job worker alone, on a database that is already migrated, until interrupted."

    def handle(self, *args: Any, **options: Any) -> None:
        self.run_part("Latchkey is running jobs.")
