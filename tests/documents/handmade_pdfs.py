"""Small PDFs written operator by operator, so that a test says exactly what is on the page."""

import zlib

from PIL import Image, ImageDraw, ImageFont

WIDTH, HEIGHT = 600, 400
FONT = "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>>>"
STATES = "/ExtGState<</Clear<</ca 0>>/Faint<</ca .2>>/Multiply<</BM/Multiply>>>>"


def text(words, x=100, y=300, *, size=12, style=""):
    return f"q BT /F {size} Tf {style} {x} {y} Td ({words}) Tj ET Q\n"


def box(colour="0 g", edges="95 294 120 20"):
    return f"q {colour} {edges} re f Q\n"


class Pdf:
    def __init__(self):
        self.objects, self.pages, self.images = [b"", b""], [], ""
        self.catalogue = self.resources = ""

    def add(self, entries, stream=None):
        body = f"<<{entries}>>".encode("latin-1")
        if stream is not None:
            body = f"<<{entries}/Length {len(stream)}>>stream\n".encode() + stream + b"\nendstream"
        self.objects.append(body)
        return f"{len(self.objects)} 0 R"

    def form(self, content, edges=f"0 0 {WIDTH} {HEIGHT}", entries=""):
        head = f"/Type/XObject/Subtype/Form/BBox[{edges}]/Resources<<{FONT}{STATES}>>{entries}"
        return self.add(head, content.encode("latin-1"))

    def place(self, reference, matrix="1 0 0 1 0 0"):
        name = f"/X{reference.split()[0]}"
        self.images += f"{name} {reference}"
        return f"q {matrix} cm {name} Do Q\n"

    def image(self, picture, x=0, y=0, width=WIDTH, height=HEIGHT):
        head = f"/Subtype/Image/Width {picture.width}/Height {picture.height}/ColorSpace/DeviceGray/BitsPerComponent 8"
        reference = self.add(f"{head}/Filter/FlateDecode", zlib.compress(picture.tobytes(), 1))
        return self.place(reference, f"{width} 0 0 {height} {x} {y}")

    def hidden_layer(self):
        layer = self.add("/Type/OCG/Name(Layer)")
        self.catalogue += f"/OCProperties<</OCGs[{layer}]/D<</OFF[{layer}]>>>>"
        self.resources += f"/Properties<</Layer {layer}>>"
        return layer

    def field(self, value, entries="", *, is_drawn=True):
        appearance = f"/AP<</N {self.form(text(value, 5, 6), '0 0 120 20')}>>" if is_drawn else ""
        entries = f"/FT/Tx/T(name)/V({value})/DA(/F 12 Tf 0 g){appearance}{entries}"
        field = self.annotation("Widget", entries)
        self.catalogue += f"/AcroForm<</Fields[{field}]/DR<<{FONT}>>/DA(/F 12 Tf 0 g)>>"
        return field

    def annotation(self, kind, entries="", *, drawn=""):
        appearance = f"/AP<</N {self.form(drawn, '95 294 215 314')}>>" if drawn else ""
        return self.add(f"/Type/Annot/Subtype/{kind}/Rect[95 294 215 314]{appearance}{entries}")

    def page(self, content, *annotations, entries=""):
        contents = self.add("", content.encode("latin-1"))
        page = self.add(f"/Type/Page/Parent 2 0 R/Contents {contents}/Annots[{' '.join(annotations)}]{entries}")
        self.pages.append(page)
        return self

    def save(self, path):
        """Pages inherit their size and resources, which is allowed and trips up careless readers."""
        shared = f"/MediaBox[0 0 {WIDTH} {HEIGHT}]/Resources<<{FONT}{STATES}/XObject<<{self.images}>>{self.resources}>>"
        self.objects[0] = f"<</Type/Catalog/Pages 2 0 R{self.catalogue}>>".encode()
        self.objects[1] = f"<</Type/Pages/Count {len(self.pages)}/Kids[{' '.join(self.pages)}]{shared}>>".encode()
        written, table = bytearray(b"%PDF-1.7\n"), "0000000000 65535 f \n"
        for number, body in enumerate(self.objects, start=1):
            table += f"{len(written):010} 00000 n \n"
            written += b"%d 0 obj\n%s\nendobj\n" % (number, body)
        size = len(self.objects) + 1
        ending = f"xref\n0 {size}\n{table}trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(written)}\n%%EOF\n"
        path.write_bytes(written + ending.encode())
        return path


def photo():
    return Image.effect_mandelbrot((240, 160), (-0.8, 0.05, -0.7, 0.15), 100).point(lambda shade: shade * 37 % 256)


def scan(*lines, bar=None):
    """Each line is words, and where `text` would put them. `bar` is the shade of one burnt in over the usual place."""
    paper = Image.new("L", (3 * WIDTH, 3 * HEIGHT), 245)
    pen = ImageDraw.Draw(paper)
    for words, x, y in lines:
        pen.text((3 * x, 3 * (HEIGHT - y)), words, 30, ImageFont.load_default(36), anchor="ls")
    if bar is not None:
        pen.rectangle((3 * 95, 3 * (HEIGHT - 314), 3 * 215, 3 * (HEIGHT - 294)), bar)
    return paper
