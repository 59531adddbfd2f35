from importlib import import_module

from django.apps import AppConfig
from django.urls import register_converter

from core.discovery import modules_like


class EntitiesConfig(AppConfig):
    name = "entities"

    def ready(self) -> None:
        from entities.types.converter import TypeSlugConverter

        register_converter(TypeSlugConverter, "type")
        import_module("entities.types.settings")  # for its receiver
        modules_like("kinds/[a-z]*.py")
