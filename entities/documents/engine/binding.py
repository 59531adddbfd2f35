"""Binds pictures of pages into a new PDF, with their text laid invisibly over them."""

import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import groupby

from PIL import Image

from entities.documents.engine.bidi import to_visual
from entities.documents.engine.pages import Line

CATALOGUE, PAGE_TREE, BLANK_GLYPH = 1, 2, 3
COLOUR_SPACES = {"L": "DeviceGray", "RGB": "DeviceRGB"}
CODES_A_FONT = 255
# In thousandths of the font's size.
GLYPH_WIDTH, ASCENT, DESCENT = 500, 800, 200
GLYPH_BOX = f"0 -{DESCENT} {GLYPH_WIDTH} {ASCENT}"


class _Objects:
    """Numbers a PDF's objects, and remembers where each one starts."""

    def __init__(self) -> None:
        self._unsent = [b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"]
        self._length = len(self._unsent[0])
        self._starts = dict.fromkeys((CATALOGUE, PAGE_TREE, BLANK_GLYPH), 0)

    def add(self, entries: str, stream: bytes | None = None, *, number: int = 0) -> str:
        """Returns a reference to it."""
        number = number or len(self._starts) + 1
        if stream is None:
            written = f"{number} 0 obj\n<<{entries}>>\nendobj\n".encode()
        else:
            head = f"{number} 0 obj\n<<{entries}/Length {len(stream)}>>\nstream\n"
            written = head.encode() + stream + b"\nendstream\nendobj\n"
        self._starts[number] = self._length
        self._length += len(written)
        self._unsent.append(written)
        return f"{number} 0 R"

    def add_compressed(self, content: str) -> str:
        return self.add("/Filter/FlateDecode", zlib.compress(content.encode()))

    def take(self) -> bytes:
        taken, self._unsent = b"".join(self._unsent), []
        return taken

    def ending(self) -> bytes:
        count, rows = len(self._starts) + 1, "".join(f"{start:010} 00000 n \n" for start in self._starts.values())
        trailer = f"trailer\n<</Size {count}/Root {CATALOGUE} 0 R>>\nstartxref\n{self._length}\n%%EOF\n"
        return f"xref\n0 {count}\n0000000000 65535 f \n{rows}{trailer}".encode()


def clean_pdf(pages: Iterable[tuple[bytes, tuple[float, float], list[Line]]]) -> Iterator[bytes]:
    """Each page is a JPEG, its size in points, and its lines. One is held at a time."""
    objects = _Objects()
    objects.add(f"/Type/Catalog/Pages {PAGE_TREE} 0 R", number=CATALOGUE)
    objects.add("", f"{GLYPH_WIDTH} 0 {GLYPH_BOX} d1".encode(), number=BLANK_GLYPH)
    references = []
    for jpeg, (width, height), lines in pages:
        references.append(_add_page(objects, jpeg, width, height, lines))
        yield objects.take()
    objects.add(f"/Type/Pages/Count {len(references)}/Kids[{' '.join(references)}]", number=PAGE_TREE)
    yield objects.take() + objects.ending()


def _add_page(objects: _Objects, jpeg: bytes, width: float, height: float, lines: list[Line]) -> str:
    picture = Image.open(BytesIO(jpeg), formats=["JPEG"])
    image = objects.add(
        f"/Type/XObject/Subtype/Image/Width {picture.width}/Height {picture.height}"
        f"/ColorSpace/{COLOUR_SPACES[picture.mode]}/BitsPerComponent 8/Filter/DCTDecode",
        jpeg,
    )
    lines = [line._replace(text=to_visual(text)) for line in lines if (text := _printable(line.text))]
    letters = sorted({letter for line in lines for letter in line.text})
    places = {letter: divmod(index, CODES_A_FONT) for index, letter in enumerate(letters)}
    fonts = "".join(
        f"/F{start // CODES_A_FONT} {_add_font(objects, letters[start : start + CODES_A_FONT])}"
        for start in range(0, len(letters), CODES_A_FONT)
    )
    text = "\n".join(_set_line(line, width, height, places) for line in lines)
    contents = objects.add_compressed(f"q {width:.2f} 0 0 {height:.2f} 0 0 cm/Picture Do Q\nBT 3 Tr\n{text}\nET")
    return objects.add(
        f"/Type/Page/Parent {PAGE_TREE} 0 R/MediaBox[0 0 {width:.2f} {height:.2f}]/Contents {contents}"
        f"/Resources<</XObject<</Picture {image}>>/Font<<{fonts}>>>>"
    )


def _printable(text: str) -> str:
    return "".join(letter for letter in text if unicodedata.category(letter) not in ("Cc", "Cs")).strip()


def _add_font(objects: _Objects, letters: list[str]) -> str:
    """Its glyphs are blank, so it serves every script and no font file is needed."""
    meanings = "".join(
        f"1 beginbfchar\n<{code:02x}> <{letter.encode('utf-16-be').hex()}>\nendbfchar\n"
        for code, letter in enumerate(letters, start=1)
    )
    to_unicode = objects.add_compressed(
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
        "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n"
        "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n1 begincodespacerange\n<00> <ff>\nendcodespacerange\n"
        f"{meanings}endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend"
    )
    count = len(letters)
    return objects.add(
        f"/Type/Font/Subtype/Type3/FontBBox[{GLYPH_BOX}]/FontMatrix[.001 0 0 .001 0 0]"
        f"/CharProcs<</space {BLANK_GLYPH} 0 R>>/Encoding<</Differences[1{'/space' * count}]>>"
        f"/FirstChar 1/LastChar {count}/Widths[{f'{GLYPH_WIDTH} ' * count}]/ToUnicode {to_unicode}"
    )


def _set_line(line: Line, width: float, height: float, places: dict[str, tuple[int, int]]) -> str:
    size = max(line.height * height, 1)
    stretch = max(line.width * width / (len(line.text) * GLYPH_WIDTH / 1000), 0.1)
    baseline = (1 - line.top) * height - size * ASCENT / 1000
    runs = "".join(
        f"/F{font} 1 Tf<{bytes(code + 1 for _, code in run).hex()}>Tj"
        for font, run in groupby(map(places.__getitem__, line.text), key=lambda place: place[0])
    )
    return f"{stretch:.3f} 0 0 {size:.3f} {line.left * width:.2f} {baseline:.2f} Tm{runs}"
