from importlib import import_module

from django.apps import AppConfig

from core.discovery import modules_like


class EntitiesConfig(AppConfig):
    name = "entities"

    def ready(self) -> None:
        import_module("entities.types.settings")  # for its receiver
        modules_like("kinds/[a-z]*.py")
