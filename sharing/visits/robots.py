"""Tells the robots that fetch a pasted link for its preview from the people who then open it."""

import re

from crawleruseragents import CRAWLER_USER_AGENTS_DATA
from django.http import HttpRequest

_NAMES = [
    *(each["pattern"] for each in CRAWLER_USER_AGENTS_DATA if "social-preview" in each.get("tags", ())),
    # Google Chat's two, which that list lacks or files elsewhere.
    "Google-PageRenderer",
    "/web/snippet",
]
_ROBOT_WORDS = re.compile("bot|preview|external|proxy|spider|fetcher|unfurl|render|snippet", re.IGNORECASE)
_ANY_NAME = re.compile("|".join(_NAMES))
_PLAINLY_A_ROBOT = re.compile("|".join(filter(_ROBOT_WORDS.search, _NAMES)))


def is_preview_robot(request: HttpRequest) -> bool:
    agent = request.headers.get("User-Agent", "")
    # An app's own browser adds the app's name to a browser's, and its robot may go by that name too.
    names = _PLAINLY_A_ROBOT if "AppleWebKit" in agent else _ANY_NAME
    return bool(names.search(agent))
