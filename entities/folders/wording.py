from typing import Any


def _moved(event: Any) -> tuple[str]:
    if not event.after["isInside"]:
        return ("took this out of its folder",)
    return ("moved this to another folder",) if event.before["isInside"] else ("put this in a folder",)


def _inheritance(event: Any) -> tuple[str]:
    if event.before["inherits"] != event.after["inherits"]:
        return (
            ("let this inherit its folder\u2019s access",) if event.after["inherits"] else ("stopped this inheriting",)
        )
    return (
        ("held this back from outsiders",) if event.after["heldBack"] else ("let its folder\u2019s outsiders see this",)
    )


SENTENCES: dict[str, Any] = {
    "parent.changed": _moved,
    "inheritance.changed": _inheritance,
    "upload.received": lambda event: ("received this from {}, through a link", event.subject["name"]),
}
