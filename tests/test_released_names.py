"""Scripts written against release 0.1.0 import its models and services, and those modules that have since moved."""

import ast
import inspect
import subprocess
from importlib import import_module

from config.moved import NEW_NAMES
from tests.commands.install import lacking
from tests.support.release import CHECKOUT, COMMIT


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=CHECKOUT, capture_output=True, text=True).stdout


def promised_modules():
    for file in git("ls-tree", "-r", "--name-only", COMMIT).split():
        if not file.endswith(".py") or file.startswith(("tests/", "benchmarks/")):
            continue
        name = file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        has_moved = any(f"{name}.".startswith(f"{old}.") for old in NEW_NAMES)
        is_gone = not (CHECKOUT / file).exists() and not name.endswith((".urls", "_urls", ".apps"))
        if has_moved or is_gone or {"models", "services"} & set(name.split(".")):
            yield name, ast.parse(git("show", f"{COMMIT}:{file}"))


def arguments_of(definition):
    """For a class, those of its own `__init__`, or else its fields if it is a dataclass or a named tuple."""
    if isinstance(definition, ast.FunctionDef):
        return [each.arg for each in (*definition.args.args, *definition.args.kwonlyargs) if each.arg != "self"]
    for part in definition.body:
        if isinstance(part, ast.FunctionDef) and part.name == "__init__":
            return arguments_of(part)
    marks = [ast.unparse(each).partition("(")[0] for each in (*definition.bases, *definition.decorator_list)]
    has_fields = {"dataclass", "NamedTuple"} & set(marks)
    fields = [part for part in definition.body if isinstance(part, ast.AnnAssign)] if has_fields else []
    return [part.target.id for part in fields if "init=False" not in ast.unparse(part)]


def broken_in(name, source):
    module = import_module(name)
    for definition in source.body:
        if not isinstance(definition, ast.FunctionDef | ast.ClassDef) or definition.name.startswith("_"):
            continue
        if not hasattr(module, definition.name):
            yield f"{name}.{definition.name}"
        elif arguments := arguments_of(definition):
            signature = inspect.signature(getattr(module, definition.name))
            for argument in arguments:
                try:
                    signature.bind_partial(**{argument: None})
                except TypeError:
                    yield f"{name}.{definition.name}({argument})"


def test_released_functions_and_classes_keep_their_paths_and_arguments():
    modules = dict(promised_modules())
    if not modules:
        lacking(f"This takes a clone that holds commit {COMMIT} (git fetch --unshallow).")
    broken = [each for name, source in modules.items() for each in broken_in(name, source)]
    assert not broken, ", ".join(broken)
