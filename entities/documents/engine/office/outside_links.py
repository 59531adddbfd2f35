"""Cuts every reference from a file to another file or an address. Pages are pictures, so even hyperlinks can go."""

import posixpath
import re
from urllib.parse import unquote

from entities.documents.engine.office.elements import Element, every, name_of, remove
from entities.documents.engine.office.package import Package

NOWHERE = "about:blank"
ACTIVE = (
    *("section-source", "table-source", "cell-range-source", "dde-source", "dde-links", "dde-connection-decls"),
    *("database-source-sql", "database-source-table", "database-source-query", "data-mappings", "connection-resource"),
    *("scripts", "script", "event-listeners", "floating-frame", "plugin", "applet", "data-pilot-tables"),
)
ADDRESSES = ("href", "src", "image-data", "datasource", "base")
REACHES_OUT = re.compile(r"\b(?:WEBSERVICE|DDE|INFO)\s*\(|\"filename\"|'[^']*'#|'#\$|\[\d+\]|\|'", re.I)


def cut(package: Package) -> None:
    for name, root in package.trees.items():
        if name_of(root) == "Relationships":
            for relation in root:
                if relation.get("TargetMode", "Internal") != "Internal" or ":" in relation.get("Target", ""):
                    relation.set("Target", NOWHERE)
        elif name_of(root) == "worksheet":
            _keep_saved_values(root)
        elif name_of(root) in ("connections", "externalLink"):
            remove(*every(root, "connection", "ddeLink", "oleLink"))
        else:
            if ":opendocument:" in root.tag:
                remove(*every(root, *ACTIVE))
            _cut_addresses(package, posixpath.dirname(name), root)


def _keep_saved_values(sheet: Element) -> None:
    formulas = every(sheet, "f")
    reaching = [each for each in formulas if REACHES_OUT.search(each.text or "")]
    shared = {each.get("si") for each in reaching} - {None}
    remove(*reaching, *(each for each in formulas if each.get("si") in shared))


def _cut_addresses(package: Package, folder: str, root: Element) -> None:
    for element in root.iter():
        for key, text in element.items():
            name = key.rpartition("}")[2]
            if name == "formula" and name_of(element).endswith("table-cell") and REACHES_OUT.search(text):
                del element.attrib[key]
            elif name in ADDRESSES and "/relationships}" not in key and not _is_inside(package, folder, text):
                if name_of(element) == "a":
                    element.set(key, NOWHERE)
                else:
                    del element.attrib[key]


def _is_inside(package: Package, folder: str, address: str) -> bool:
    # A drawing that is spelt out in an address could hold further addresses.
    if re.match(r"#(?![./])|data:image/(?:png|jpe?g|gif);base64,(?:iVBOR|/9j/|R0lG)", address):
        return True
    path = posixpath.normpath(posixpath.join(folder, unquote(address.lstrip("#"))))
    if ":" in path or path.startswith(("/", "..")):
        return address == ".." and bool(folder)  # a chart names the document that holds it so
    return path in package.starts or path == folder or any(name.startswith(f"{path}/") for name in package.starts)
