from typing import Any

from django.conf import settings

from latchkey import environment
from latchkey.operations import processes
from latchkey.operations.management.one_part import OnePartCommand


class Command(OnePartCommand):
    help = "Run the web server alone, on a database that is already migrated, until interrupted."

    def handle(self, *args: Any, **options: Any) -> None:
        with processes.listen(environment.port()) as listener:
            self.run_part(f"Latchkey is serving {settings.BASE_URL} on port {environment.port()}.", listener)
