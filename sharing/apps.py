from importlib import import_module

from django.apps import AppConfig


class SharingConfig(AppConfig):
    name = "sharing"

    def ready(self) -> None:
        for with_receivers in ("sharing.tasks", "sharing.shares.teams", "sharing.notifications.events"):
            import_module(with_receivers)
