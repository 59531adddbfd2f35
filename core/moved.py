"""Keeps the import paths of earlier releases working. An old path gives the same module as its new one."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class MovedModules(MetaPathFinder, Loader):
    def __init__(self, new_names: dict[str, str]) -> None:
        """A package's entry covers the modules in it, but for those with an entry of their own."""
        self.new_names = new_names

    def find_spec(self, fullname: str, *args: Any, **kwargs: Any) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if self._new_name(fullname) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._new_name(module.__name__))

    def _new_name(self, old: str) -> str:
        moved = [each for each in self.new_names if f"{old}.".startswith(f"{each}.")]
        nearest = max(moved, key=len, default="")
        return nearest and self.new_names[nearest] + old.removeprefix(nearest)
