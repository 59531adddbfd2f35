from typing import Any


def _version(event: Any) -> tuple[Any, ...]:
    if "restored" in event.after:
        return "restored version {} as version {}", event.after["restored"], event.after["number"]
    return "uploaded version {}", event.after["number"]


SENTENCES: dict[str, Any] = {
    "version.added": _version,
    "downloads.changed": lambda event: (
        "let outsiders download {}",
        "only a clean PDF" if event.after["cleanDownloads"] else "the original file",
    ),
}
