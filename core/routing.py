"""Finds a route by the segments of its path, so that the order in which routes are listed does not matter."""

import re
from collections import defaultdict
from collections.abc import Sequence

from django.urls import ResolverMatch, URLPattern, URLResolver
from django.urls.resolvers import RoutePattern

Route = URLPattern | URLResolver
ANY = "<>"
# A leading `-/` belongs to the word after it, as in a built-in kind's address.
_segments = re.compile("(?<!^-)/").split


class _Branch:
    def __init__(self) -> None:
        self.routes: list[Route] = []
        self.branches: defaultdict[str, _Branch] = defaultdict(_Branch)

    def find(self, path: str, segments: list[str], depth: int) -> ResolverMatch | None:
        for key in (segments[depth], ANY) if depth < len(segments) else ():
            if key in self.branches and (match := self.branches[key].find(path, segments, depth + 1)):
                return match
        for route in self.routes:
            if match := route.resolve(path):
                if isinstance(route, URLResolver):
                    match.route = f"{route.pattern}{match.route}"
                return match
        return None


class Routes(URLResolver):
    """A fixed segment wins over a variable one, and a longer route over an `include` above it."""

    def __init__(self, routes: Sequence[Route]) -> None:
        super().__init__(RoutePattern(""), routes)
        self.root = _Branch()
        for route in routes:
            branch = self.root
            for segment in _segments(str(route.pattern).removesuffix("/")):
                branch = branch.branches[ANY if "<" in segment else segment]
            branch.routes.append(route)

    def resolve(self, path: str) -> ResolverMatch | None:  # type: ignore[override]
        return self.root.find(path, _segments(path), 0)
