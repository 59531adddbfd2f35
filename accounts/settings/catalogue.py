"""The settings that Latchkey itself reads, with their platform defaults. Any other key is free for programs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

MODES = ("allowed", "approval", "off")
ANY_TYPE = "*"
# Where a value names neither the type nor `*`. Any other type is then allowed.
UNSTATED_MODES = {"conversation": "approval"}
ON_OUTSIDERS = ("external_sharing", "link_passcode_required", "link_max_days", "watermark_required")
# Those that PostgreSQL stems.
SEARCH_LANGUAGES = """
    arabic armenian basque catalan danish dutch english estonian finnish french german greek hindi hungarian
    indonesian irish italian lithuanian nepali norwegian portuguese romanian russian serbian spanish swedish tamil
    turkish yiddish
""".split()  # noqa: SIM905


@dataclass(frozen=True)
class Definition:
    label: str
    meaning: str
    default: Any
    expects: str
    accepts: Callable[[Any], bool]
    # Set for a security setting: the stricter of two values. A lower tier can then only tighten it.
    stricter: Callable[[Any, Any], Any] | None = None
    is_for_organisation_only: bool = False


def mode_for(value: Any, type_slug: str) -> str:
    """`value` is one mode for all types, or an object of modes by type slug with `*` for the rest."""
    if isinstance(value, str):
        return value
    return str(value.get(type_slug) or value.get(ANY_TYPE) or UNSTATED_MODES.get(type_slug, MODES[0]))


def _is_sharing_mode(value: Any) -> bool:
    return all(mode in MODES for mode in (value.values() if isinstance(value, dict) else [value]))


def _stricter_sharing(upper: Any, lower: Any) -> Any:
    def stricter(slug: str) -> str:
        # What the lower tier does not mention, it leaves to the upper.
        own = lower if isinstance(lower, str) else lower.get(slug) or lower.get(ANY_TYPE) or MODES[0]
        return max(mode_for(upper, slug), own, key=MODES.index)

    if isinstance(upper, str) and isinstance(lower, str):
        return stricter(ANY_TYPE)
    slugs = [slug for value in (upper, lower) if isinstance(value, dict) for slug in value]
    return {slug: stricter(slug) for slug in (ANY_TYPE, *UNSTATED_MODES, *slugs)}


def _is_boolean(value: Any) -> bool:
    return isinstance(value, bool)


CATALOGUE = {
    "external_sharing": Definition(
        "Sharing outside the organisation",
        "Governs public items, links, and shares with guests and e-mail addresses.",
        {ANY_TYPE: "allowed", "conversation": "approval"},
        'allowed, approval or off, or an object of those by record type, like {"*": "allowed", "deal": "off"}',
        _is_sharing_mode,
        _stricter_sharing,
    ),
    "link_passcode_required": Definition(
        "Links need a passcode",
        "Links without one stop working, and items cannot be made public.",
        False,
        "true or false",
        _is_boolean,
        max,
    ),
    "link_max_days": Definition(
        "Longest life of a link, in days",
        "0 for no limit. With a limit, older links stop working and items cannot be made public.",
        0,
        "a whole number from 0 to 3650",
        lambda value: type(value) is int and 0 <= value <= 3650,
        lambda upper, lower: min(filter(None, (upper, lower)), default=0),
    ),
    "watermark_required": Definition(
        "Outsiders see a watermark",
        "On every page of a document that a link or a guest opens. They can then download only a marked PDF.",
        False,
        "true or false",
        _is_boolean,
        max,
    ),
    "standard_agreement": Definition(
        "Standard agreement",
        "Such as an NDA, in Markdown. Whoever makes a link can ask for it, and change its words for that link.",
        "",
        "text of at most 50,000 characters",
        lambda value: isinstance(value, str) and len(value) <= 50_000,
    ),
    "editors_can_share": Definition(
        "“Editors can share” starts on",
        "For new records. Owners can change it on each.",
        False,
        "true or false",
        _is_boolean,
        min,
    ),
    "default_visibility": Definition(
        "New records start as",
        "For every new record and document whose maker does not choose: by page, API, tool, form or import.",
        "tenant",
        "tenant or private",
        lambda value: value in ("tenant", "private"),
    ),
    "search_language": Definition(
        "Language for search",
        "Search finds the other forms of a word in English, and in this language too. A change takes a while.",
        "english",
        f"one of {', '.join(SEARCH_LANGUAGES)}",
        lambda value: value in SEARCH_LANGUAGES,
        is_for_organisation_only=True,
    ),
}


def loosens(key: str, upper: Any, lower: Any) -> bool:
    """Whether `lower` asks for anything that `upper` would overrule."""
    stricter = CATALOGUE[key].stricter
    if stricter is None:
        return False
    outcome = stricter(upper, lower)
    if key != "external_sharing":
        return bool(outcome != lower)
    asked = lower if isinstance(lower, dict) else {ANY_TYPE: lower}
    return any(mode_for(outcome, slug) != mode for slug, mode in asked.items())


def tightens(key: str, upper: Any, outcome: Any) -> bool:
    """Whether `outcome`, which holds at a lower tier, is anywhere stricter than `upper`."""
    if key != "external_sharing":
        return bool(outcome != upper)
    slugs = {
        ANY_TYPE,
        "conversation",
        *(slug for value in (upper, outcome) if isinstance(value, dict) for slug in value),
    }
    return any(mode_for(outcome, slug) != mode_for(upper, slug) for slug in slugs)


def is_all_allowed(sharing: Any) -> bool:
    """Conversations apart, which need approval by default and start private."""
    slugs = {ANY_TYPE, *(sharing if isinstance(sharing, dict) else ())} - {"conversation"}
    return all(mode_for(sharing, slug) == "allowed" for slug in slugs)
