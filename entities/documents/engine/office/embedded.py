"""Leaves of an embedded object the picture that was saved with it. Drawn again, it might show any part of itself."""

import posixpath

from entities.documents.engine.kinds_of_file import OLD_OFFICE
from entities.documents.engine.office.elements import Element, every, find, remove, value
from entities.documents.engine.office.package import Package


def keep_pictures(package: Package) -> None:
    for name, start in package.starts.items():
        if start.startswith((b"PK\x03\x04", OLD_OFFICE)):
            package.replaced[name] = b""
    for root in package.trees.values():
        if "wordprocessingml" in root.tag:
            remove(*every(root, "OLEObject", "objectEmbed", "objectLink"))
        elif ":opendocument:" in root.tag:
            remove(*(each for each in every(root, "object", "object-ole") if not _shows_all_of_itself(package, each)))


def _shows_all_of_itself(package: Package, embedded: Element) -> bool:
    content = package.trees.get(posixpath.normpath(posixpath.join(value(embedded, "href"), "content.xml")))
    return content is not None and (content.tag.endswith("}math") or find(content, "body/chart") is not None)


def inserted_documents(package: Package) -> list[str]:
    """Whole files that Word shows as part of the text."""
    relations = (each for root in package.roots("Relationships") for each in root)
    names = {posixpath.basename(each.get("Target", "")) for each in relations if each.get("Type", "").endswith("Chunk")}
    return [name for name, start in package.starts.items() if posixpath.basename(name) in names and start[:2] == b"PK"]
