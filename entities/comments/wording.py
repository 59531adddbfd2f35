from typing import Any

from django.template.defaultfilters import pluralize

SENTENCES: dict[str, Any] = {
    "comment.added": lambda event: ("commented through a link" if event.subject["linkId"] else "commented",),
    "comment.edited": lambda event: ("edited their comment",),
    "comment.made_team_only": lambda event: ("made their comment team-only",),
    "comment.opened": lambda event: ("let guests read their comment",),
    "comment.kept_inside": lambda event: (
        "made {} earlier comment{} team-only",
        event.subject["count"],
        pluralize(event.subject["count"]),
    ),
    "comment.deleted": lambda event: ("deleted a comment by {}", event.subject["name"]),
}
