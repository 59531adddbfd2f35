"""Leaves of an embedded object the picture that was saved with it. Drawn again, it might show any part of itself."""

import posixpath
import re

from entities.documents.engine.kinds_of_file import OLD_OFFICE
from entities.documents.engine.office.cell_ranges import Area, areas_in
from entities.documents.engine.office.elements import Element, every, find, remove, value
from entities.documents.engine.office.package import Package

# Macros and form controls are stored as embedded files are.
PROGRAMS = re.compile(r"vbaProject|/activeX/|attachedToolbars", re.I)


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


def files_in(package: Package) -> set[str]:
    """Not equations and inserted documents, which show all of themselves."""
    names = {
        name
        for name, start in package.starts.items()
        if (start.startswith((b"PK\x03\x04", OLD_OFFICE)) or "/embeddings/" in name) and not PROGRAMS.search(name)
    }
    for part, root in package.trees.items():
        if ":opendocument:" in root.tag:
            objects = (each for each in every(root, "object", "object-ole") if not _shows_all_of_itself(package, each))
            names |= {posixpath.normpath(value(each, "href")) for each in objects}
        elif objects_here := every(root, "OLEObject", "oleObj", "oleObject"):
            targets = package.targets(part)
            equations = (
                each for each in objects_here if each.get("ProgID", each.get("progId", "")).startswith("Equation.")
            )
            names -= {targets.get(value(each, "id"), "") for each in equations}
    return names - set(inserted_documents(package))


def plotted_areas(package: Package) -> dict[str, list[Area]]:
    """By the name of the workbook that the chart takes them from."""
    plotted: dict[str, list[Area]] = {}
    for part, chart in package.parts("chartSpace").items():
        workbook = package.targets(part).get(value(find(chart, "externalData"), "id"))
        # A series that is filtered out of the chart is kept among its extensions.
        formulas = (each for each in every(chart, "f") if not list(each.iterancestors("{*}extLst")))
        if workbook and (areas := [area for each in formulas for area in areas_in(each.text or "")]):
            # The corner between the headings names the categories.
            top, left = min(area.rows.start for area in areas), min(area.columns.start for area in areas)
            corner = Area(areas[0].sheet, range(top, top + 1), range(left, left + 1))
            plotted.setdefault(workbook, []).extend([*areas, corner])
    return plotted


def inserted_documents(package: Package) -> list[str]:
    """Whole files that Word shows as part of the text."""
    relations = (each for root in package.roots("Relationships") for each in root)
    names = {posixpath.basename(each.get("Target", "")) for each in relations if each.get("Type", "").endswith("Chunk")}
    return [name for name, start in package.starts.items() if posixpath.basename(name) in names and start[:2] == b"PK"]
