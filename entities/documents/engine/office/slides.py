"""Leaves of a PowerPoint file what an audience would see."""

from collections import Counter

from entities.documents.engine.office.elements import Element, every, find, has_words, is_true, remove, value
from entities.documents.engine.office.package import Package

NOT_NOTES = ("sldNum", "hdr", "ftr", "dt", "sldImg")


def reduce(package: Package) -> Counter[str]:
    found: Counter[str] = Counter()
    for root in package.roots("cmLst"):
        found["comments"] += len(every(root, "cm"))
        remove(*root)
    for root in package.roots("notes"):
        notes = [shape for shape in every(root, "sp") if value(find(shape, "nvSpPr/nvPr/ph"), "type") not in NOT_NOTES]
        found["speaker_notes"] += any(has_words(shape, "t") for shape in notes)
        remove(*notes)
    for root in package.roots("sld"):
        if is_true(root.get("show", "1")):
            found["shown_slides"] += 1
            found["hidden_text"] += remove_hidden_shapes(root)
        else:
            found["hidden_slides"] += 1
            root.set("show", "0")
            remove(*every(root, "sp", "pic", "graphicFrame", "timing"))
    for root in package.roots("sldLayout", "sldMaster"):
        remove_hidden_shapes(root)
    return found


def remove_hidden_shapes(root: Element) -> int:
    """Counts only those with words, since add-ins keep hidden objects on many ordinary slides."""
    hidden = [each.getparent().getparent() for each in every(root, "cNvPr") if is_true(each.get("hidden"))]
    remove(*hidden)
    return sum(has_words(shape, "t") for shape in hidden)
