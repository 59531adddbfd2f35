"""Layers that are switched off. PDFium tells nothing of them, and draws their annotations, so pypdf is asked."""

from collections.abc import Iterator
from typing import Any


def at(holder: Any, *keys: str) -> Any:
    """None where the way ends. Unlike `get`, it follows references."""
    for key in keys:
        holder = holder[key] if isinstance(holder, dict) and key in holder else None
    return holder


def dictionaries(listed: Any) -> Iterator[Any]:
    for entry in listed if isinstance(listed, list) else [listed] * (listed is not None):
        if isinstance(found := entry.get_object(), dict):
            yield found


class Layers:
    def __init__(self, catalogue: Any) -> None:
        layers, settings = (
            list(dictionaries(at(catalogue, "/OCProperties", "/OCGs"))),
            at(catalogue, "/OCProperties", "/D"),
        )
        # pypdf makes each object once.
        on, self._off = ({id(layer) for layer in dictionaries(at(settings, state))} for state in ("/ON", "/OFF"))
        if at(settings, "/BaseState") == "/OFF":
            self._off |= set(map(id, layers)) - on
        self.count_hidden = sum(not self.shows(layer) for layer in layers)

    def shows(self, condition: Any) -> bool:
        """It is a layer, a rule over several, an expression, or nothing."""
        if isinstance(condition, list):
            states = [self.shows(term.get_object()) for term in condition[1:]]
            return {"/And": all(states), "/Or": any(states), "/Not": not any(states)}[condition[0]]
        if at(condition, "/Type") != "/OCMD":
            return id(condition) not in self._off and at(condition, "/Usage", "/View", "/ViewState") != "/OFF"
        if expression := at(condition, "/VE"):
            return self.shows(expression)
        states = [self.shows(layer) for layer in dictionaries(at(condition, "/OCGs"))]
        policies = {"/AllOn": all(states), "/AnyOff": not all(states), "/AllOff": not any(states)}
        return not states or policies.get(at(condition, "/P"), any(states))
