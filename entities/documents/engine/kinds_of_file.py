"""Tells what an upload is. This runs in the web process, so it reads little and unpacks next to nothing."""

import re
import zipfile
from contextlib import suppress
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from entities.documents.engine.plain_text import decode_start, looks_like_text

START = 8192
MOST_READ_AT_ONCE = 2 * 2**20
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
OPEN_XML = "application/vnd.openxmlformats-officedocument."
OPEN_DOCUMENT = "application/vnd.oasis.opendocument."
OFFICE_KINDS = ("docx", "document", "slides", "sheet")
BYTES = "application/octet-stream"


class Format(NamedTuple):
    kind: str
    content_type: str


TEXT, MARKDOWN = Format("text", "text/plain"), Format("markdown", "text/markdown")
HTML, MAIL, OTHER = Format("html", "text/plain"), Format("mail", BYTES), Format("other", BYTES)
PDF, ZIP = Format("pdf", "application/pdf"), Format("archive", "application/zip")
DOCX = Format("docx", f"{OPEN_XML}wordprocessingml.document")
PPTX = Format("slides", f"{OPEN_XML}presentationml.presentation")
XLSX = Format("sheet", f"{OPEN_XML}spreadsheetml.sheet")
XLSB = Format("sheet", "application/vnd.ms-excel.sheet.binary.macroEnabled.12")
ODT = Format("document", f"{OPEN_DOCUMENT}text")
ODP = Format("slides", f"{OPEN_DOCUMENT}presentation")
ODS = Format("sheet", f"{OPEN_DOCUMENT}spreadsheet")
DOC, RTF = Format("document", "application/msword"), Format("document", "application/rtf")
PPT, XLS = Format("slides", "application/vnd.ms-powerpoint"), Format("sheet", "application/vnd.ms-excel")

# Each row: the format, its endings, and how its content starts. The first match wins.
FORMATS: list[tuple[Format, str, bytes | None]] = [
    (TEXT, "txt text log csv tsv", None),
    (MARKDOWN, "md markdown", None),
    (HTML, "html htm xhtml", None),
    (MAIL, "eml mht mhtml", None),
    (PDF, "pdf", rb"(?:\xef\xbb\xbf)?\s{0,1019}%PDF-"),
    (DOCX, "docx docm dotx dotm", None),
    (PPTX, "pptx pptm ppsx ppsm potx", None),
    (XLSX, "xlsx xlsm xltx", None),
    (XLSB, "xlsb", None),
    (ODT, "odt ott", None),
    (ODP, "odp otp", None),
    (ODS, "ods ots", None),
    (DOC, "doc", None),
    (PPT, "ppt pps", None),
    (XLS, "xls", None),
    (RTF, "rtf", rb"\{\\rtf"),
    (Format("image", "image/jpeg"), "jpg jpeg", rb"\xff\xd8\xff"),
    (Format("image", "image/png"), "png", rb"\x89PNG\r\n"),
    (Format("image", "image/gif"), "gif", rb"GIF8[79]a"),
    (Format("image", "image/webp"), "webp", rb"RIFF....WEBP"),
    (Format("image", "image/bmp"), "bmp", rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0"),
    (Format("image", "image/tiff"), "tif tiff", rb"II[*+]\0|MM\0[*+]"),
    (Format("image", "image/avif"), "avif", rb"....ftypavi[fs]"),
    (Format("other", "image/heic"), "heic heif", rb"....ftyp(?:he[iv][cxms]|m[is]f1)"),
    (Format("audio", "audio/mp4"), "m4a", rb"....ftypM4[AB]"),
    (Format("audio", "audio/mpeg"), "mp3", rb"ID3[\x02-\x04]|\xff[\xe3\xf2\xf3\xfa\xfb]"),
    (Format("audio", "audio/aac"), "aac", rb"\xff[\xf1\xf9]"),
    (Format("audio", "audio/wav"), "wav", rb"RIFF....WAVE"),
    (Format("audio", "audio/flac"), "flac", rb"fLaC"),
    (Format("video", "video/ogg"), "ogv", rb"OggS.{24,200}\x80theora"),
    (Format("audio", "audio/ogg"), "ogg oga opus", rb"OggS"),
    (Format("video", "video/quicktime"), "mov", rb"....ftypqt"),
    (Format("video", "video/mp4"), "mp4 m4v", rb"....ftyp(?:iso|mp4|avc|M4V|dash|3g|MSNV|XAVC)"),
    (Format("video", "video/webm"), "webm", rb"\x1a\x45\xdf\xa3.{0,60}webm"),
    (Format("video", "video/x-matroska"), "mkv", rb"\x1a\x45\xdf\xa3"),
    (Format("video", "video/x-msvideo"), "avi", rb"RIFF....AVI "),
    (ZIP, "zip", None),
    (Format("archive", "application/gzip"), "gz tgz", rb"\x1f\x8b\x08"),
    (Format("archive", "application/x-7z-compressed"), "7z", rb"7z\xbc\xaf"),
    (Format("archive", "application/vnd.rar"), "rar", rb"Rar!\x1a"),
    (Format("archive", "application/x-xz"), "xz", rb"\xfd7zXZ"),
    (Format("archive", "application/x-bzip2"), "bz2", rb"BZh\d1AY&SY"),
    (Format("archive", "application/x-tar"), "tar", rb".{257}ustar"),
    # Written as text, but their source shows what their pages would not.
    (OTHER, "svg eps ps fodt fodp fods mbox", None),
]
BY_ENDING = {f".{ending}": format for format, endings, _ in FORMATS for ending in endings.split()}
MAIN_PARTS = {
    r"word/document\d*\.xml": DOCX,
    r"ppt/presentation\.xml": PPTX,
    r"xl/workbook\.xml": XLSX,
    r"xl/workbook\.bin": XLSB,
}
OLD_STREAMS = {"WordDocument": DOC, "PowerPoint Document": PPT, "Workbook": XLS, "Book": XLS}
WEB_PAGE = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype html|html|head|body|table)\b", re.I | re.S
)
HEADER_LINES = re.compile(r"(?:[\w-]+:.*\n(?:[ \t].*\n)*)+")


def identify(name: str, file: IO[bytes]) -> tuple[str, str]:
    """Its kind, and a content type that no browser runs. A file that only claims a kind is taken at its word."""
    claimed = BY_ENDING.get(PurePosixPath(name).suffix.lower())
    with suppress(Exception):  # zipfile raises nearly anything on a broken file
        claimed = format_of(file, claimed)
    with suppress(OSError, ValueError):
        file.seek(0)
    return claimed or OTHER


def format_of(file: IO[bytes], claimed: Format | None = None) -> Format:
    file.seek(0)
    start = file.read(START)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _packed_format(file, claimed)
    if start.startswith(OLD_OFFICE):
        return _old_format(file, start, claimed)
    is_text = looks_like_text(start)
    for format, _, signature in FORMATS:
        # A sentence can start with the letters of a signature.
        if signature and re.match(signature, start, re.S) and (not is_text or format in (PDF, RTF, claimed)):
            is_sound_only = claimed and claimed.kind == "audio" and format.content_type == "video/mp4"
            return BY_ENDING[".m4a"] if is_sound_only else format
    # Programs export web pages and tables of text under these two names, since Word and Excel open them.
    if start and is_text and claimed in (None, DOC, XLS):
        return _written_format(decode_start(start), claimed)
    return claimed or OTHER


def _if_office(format: Format | None) -> Format | None:
    return format if format and format.kind in OFFICE_KINDS else None


class _InSmallReads:
    """zipfile reads the whole list of entries at once, and makes an object of each."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.seek, self.tell = file, file.seek, file.tell

    def seekable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        if size > MOST_READ_AT_ONCE:
            raise zipfile.BadZipFile("Too many entries")
        return self.file.read(size if size >= 0 else MOST_READ_AT_ONCE)


def _packed_format(file: IO[bytes], claimed: Format | None) -> Format:
    bounded: Any = _InSmallReads(file)
    try:
        archive = zipfile.ZipFile(bounded)
    except zipfile.BadZipFile:
        return _if_office(claimed) or ZIP
    names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    if "[content_types].xml" in names:
        found = (format for part, format in MAIN_PARTS.items() if any(re.fullmatch(part, name) for name in names))
        return next(found, _if_office(claimed) or OTHER)
    if "mimetype" in names:
        # Other methods of packing have no bound on what one read unpacks.
        if archive.getinfo("mimetype").compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return ZIP
        with archive.open("mimetype") as entry:
            declared = entry.read(100).decode("latin-1").strip().removesuffix("-template")
        return next((format for format in (ODT, ODP, ODS) if format.content_type == declared), OTHER)
    return _if_office(claimed) or ZIP


def _old_format(file: IO[bytes], header: bytes, claimed: Format | None) -> Format:
    """By the first names in the compound file's directory. A parser would load tables as large as it asks for."""
    sector_size = 4096 if header[30:31] == b"\x0c" else 512
    file.seek(sector_size * (1 + int.from_bytes(header[48:52], "little")))
    entries = file.read(START)
    names = [entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0] for at in range(0, START, 128)]
    found = [OLD_STREAMS[name] for name in names if name in OLD_STREAMS]
    if claimed in found or not found:  # the others are embedded in it
        return _if_office(claimed) or OTHER
    return found[0]


def _written_format(start: str, claimed: Format | None) -> Format:
    if WEB_PAGE.match(start):
        return HTML
    headers = HEADER_LINES.match(start.lower().replace("\r", ""))
    names = set(re.findall(r"^[\w-]+", headers[0] if headers else "", re.M))
    if names & {"mime-version", "message-id", "received"} and len(names) > 1:
        return MAIL
    is_markup = start.lstrip().startswith("<") and (claimed or re.search(r"<svg\b|mso-application", start))
    return OTHER if is_markup else TEXT
