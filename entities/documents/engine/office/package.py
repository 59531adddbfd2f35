"""The ZIP of XML parts that Open XML and OpenDocument files are."""

import io
import posixpath
import re
import shutil
import zipfile
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from lxml import etree

from entities.documents.engine import Unreadable
from entities.documents.engine.child import DAMAGED
from entities.documents.engine.office.elements import Element, name_of
from entities.documents.engine.plain_text import decode_start

MOST_UNPACKED = 1024 * 2**20
MOST_XML = 100 * 2**20
XML_OUT_OF_MEMORY = 2  # lxml reports it as a syntax error with this code
XML_START = re.compile(r"(?:\xef\xbb\xbf)?\s*<")


class Package:
    """Parts are told by their content, since a file may give them any name."""

    def __init__(self, source: Path | IO[bytes]) -> None:
        self.archive = zipfile.ZipFile(source)
        self.trees: dict[str, Element] = {}
        self.replaced: dict[str, bytes] = {}
        entries = {entry.filename: entry for entry in self.archive.infolist() if not entry.is_dir()}
        if any(entry.flag_bits & 1 for entry in entries.values()) or self._has_encrypted_parts(entries):
            raise encrypted()
        # zipfile never unpacks more than the size that an entry declares.
        _check_size(sum(entry.file_size for entry in entries.values()), MOST_UNPACKED)
        self.starts = {name: self._start_of(name) for name in entries}
        written = [name for name, start in self.starts.items() if XML_START.match(decode_start(start))]
        _check_size(sum(entries[name].file_size for name in written), MOST_XML)
        for name in written:
            self._parse(name)

    def parts(self, *root_names: str) -> dict[str, Element]:
        return {name: root for name, root in self.trees.items() if name_of(root) in root_names}

    def roots(self, *root_names: str) -> list[Element]:
        return list(self.parts(*root_names).values())

    def targets(self, part: str) -> dict[str, str]:
        """The names of the parts that it refers to, by the id of the reference."""
        folder, name = posixpath.split(part)
        return {
            each.get("Id"): posixpath.normpath(posixpath.join("/", folder, unquote(each.get("Target", ""))))[1:]
            for each in self.trees.get(posixpath.join(folder, "_rels", f"{name}.rels"), ())
        }

    def related(self, part: str) -> dict[str, Element]:
        return {key: self.trees[path] for key, path in self.targets(part).items() if path in self.trees}

    def inner(self, name: str) -> "Package":
        return Package(io.BytesIO(self.archive.read(name)))

    def save(self, target: Path | IO[bytes]) -> None:
        with zipfile.ZipFile(target, "w") as saved:
            for name in self.starts:
                if name in self.replaced:
                    saved.writestr(name, self.replaced[name])
                elif name in self.trees:
                    saved.writestr(name, etree.tostring(self.trees[name], encoding="UTF-8", xml_declaration=True))
                else:
                    with self.archive.open(name) as original, saved.open(name, "w") as copy:
                        shutil.copyfileobj(original, copy)

    def _start_of(self, name: str, size: int = 1024) -> bytes:
        with self.archive.open(name) as entry:
            return entry.read(size)

    def _has_encrypted_parts(self, entries: dict[str, zipfile.ZipInfo]) -> bool:
        manifest = "META-INF/manifest.xml"
        return manifest in entries and b":encryption-data" in self._start_of(manifest, 2**20)

    def _parse(self, name: str) -> None:
        parser = etree.XMLParser(resolve_entities="internal", remove_comments=True, remove_pis=True, huge_tree=True)
        try:
            with self.archive.open(name) as entry:
                self.trees[name] = etree.parse(entry, parser).getroot()
        except etree.XMLSyntaxError as error:
            if error.code == XML_OUT_OF_MEMORY:
                raise MemoryError from error
            if name.endswith((".xml", ".rels")) and not name.startswith(("customXml/", "docProps/")):
                raise Unreadable(DAMAGED) from error
            self.replaced[name] = b""  # what cannot be checked is not passed on


def encrypted() -> Unreadable:
    return Unreadable("The file is encrypted with a password. Upload a copy without one.")


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise Unreadable(f"The file unpacks to more than {most // 2**20:,} MB. Split it.")
