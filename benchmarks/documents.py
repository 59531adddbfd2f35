"""Documents through the real server and job worker: the first page, a watermarked page, and a web worker's memory."""

import hashlib
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from itertools import chain
from random import Random
from typing import Any, NamedTuple

from PIL import Image
from pypdf import PdfReader

from benchmarks import callers, memory, timing
from benchmarks.baselines.bare_page import BarePage
from benchmarks.client import BOUNDARY, MULTIPART, SECONDS_TO_ANSWER, Client, with_token
from benchmarks.install import Install
from benchmarks.progress import say
from benchmarks.sample_pdf import report_of

PAGES, MEGABYTES, FULL_FROM_ITEMS = 300, 500, 100_000
READERS, PAGES_A_READER, RANGES = 8, 25, 4
MEGABYTE = 2**20
SECONDS_BETWEEN_LOOKS = 0.05


class Scale(NamedTuple):
    pages: int
    megabytes: int

    @classmethod
    def beside(cls, items: int) -> "Scale":
        """A run with few items is meant to be quick, so its files shrink too."""
        share = min(items / FULL_FROM_ITEMS, 1)
        return cls(round(PAGES * share), round(MEGABYTES * share))


def measure(install: Install, scale: Scale, seconds: float) -> dict[str, Any]:
    pdfs = {pages: report_of(pages) for pages in (1, scale.pages)}
    with install.serving() as serve_id:
        owner = with_token(install.port, callers.ADMIN)
        _until_read(owner, pdfs[1], 1)  # the job worker starts after the server answers
        waits: dict[int, list[dict[str, float]]] = {pages: [] for pages in pdfs}
        for _ in range(timing.FEWEST_RUNS if seconds else 1):
            for pages, pdf in pdfs.items():
                say(f"uploading and reading a {pages}-page PDF")
                item, waited = _until_read(owner, pdf, pages)
                waits[pages].append(waited)
        terms = {"watermark": True, "allowDownload": True}
        link = "/share/" + owner.send_json(f"/api/entities/{item}/links", "POST", terms).json["token"]
        unmarked = owner.send(f"/api/documents/{item}/pages/1").body
        return {
            "uploads": [{"pages": pages, **_medians(runs), "runs": runs} for pages, runs in waits.items()],
            "watermarked": _against_bare_loop(Client(install.port), link, pdfs[scale.pages], unmarked, seconds),
            "memory": list(_peaks(install.port, serve_id, link, scale)),
        }


def _until_read(owner: Client, pdf: bytes, pages: int) -> tuple[str, dict[str, float]]:
    """The new item, and the ms from the upload's first byte until each thing had arrived."""
    began = time.perf_counter()
    item = _upload(owner, "Sample report.pdf", [pdf], len(pdf))
    path, waited = f"/api/documents/{item}", {}
    _wait_for(owner, path, "previewStatus", "working")
    for name, number in (("firstPageMs", 1), ("lastPageMs", pages)):
        owner.send(f"{path}/pages/{number}")
        waited[name] = (time.perf_counter() - began) * 1000
    _wait_for(owner, path, "textStatus", "reading")
    waited["allTextMs"] = (time.perf_counter() - began) * 1000
    parts = owner.send(f"{path}/text").json["parts"]
    if f"Sample section {pages}" not in "".join(
        owner.send(f"{path}/text?part={part}").json["text"] for part in range(max(parts - 1, 1), parts + 1)
    ):
        raise RuntimeError("The text lacks the last page.")
    return item, waited


def _upload(owner: Client, name: str, content: Iterable[bytes], size: int) -> str:
    head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'.encode()
    tail = f"\r\n--{BOUNDARY}--\r\n".encode()
    headers = {**MULTIPART, "Content-Length": str(len(head) + size + len(tail))}
    return str(owner.send("/api/documents", "POST", chain([head], content, [tail]), headers).json["id"])


def _wait_for(owner: Client, path: str, status: str, unfinished: str) -> None:
    began = time.monotonic()
    while (file := owner.send(path).json["file"])[status] == unfinished:
        if (waited := time.monotonic() - began) > SECONDS_TO_ANSWER:
            break
        # Ever less often, since looking takes a core from the work.
        time.sleep(max(SECONDS_BETWEEN_LOOKS, waited / 50))
    if file[status] != "ready":
        raise RuntimeError(f"The document did not become ready: {file}")


def _medians(runs: list[dict[str, float]]) -> dict[str, float]:
    return {name: statistics.median(run[name] for run in runs) for name in runs[0]}


def _against_bare_loop(visitor: Client, link: str, pdf: bytes, unmarked: bytes, seconds: float) -> dict[str, Any]:
    say("a watermarked page")
    path = f"{link}/pages/1"
    if (marked := visitor.send(path).body) == unmarked:
        raise RuntimeError("The link's page has no watermark.")
    width, height = Image.open(BytesIO(marked)).size
    ours, bare = (lambda: visitor.send(path).seconds), BarePage(pdf, width).run
    times = timing.compared([ours, bare], seconds)
    return {"pixels": [width, height], **times[ours], "baseline": times[bare]}


def _peaks(port: int, serve_id: int, link: str, scale: Scale) -> Iterator[dict[str, Any]]:
    """In one worker, so that each peak includes whatever the work before it left behind."""
    large, size = _LargeFile(with_token(port, callers.ADMIN), scale.megabytes), f"{scale.megabytes} MB"
    works: dict[str, Callable[[], object]] = {
        f"upload {size}": large.upload,
        f"download {size}": large.download,
        f"download {size} in {RANGES} ranges": large.download_in_ranges,
        f"download a watermarked PDF of {scale.pages} pages": lambda: _download_pdf(port, link, scale.pages),
        f"{READERS} readers of watermarked pages": lambda: _read_together(port, link, scale.pages),
        "sign in after all that": lambda: with_token(port, callers.ADMIN),
    }
    for name, work in works.items():
        say(name)
        memory.forget_peak(serve_id)
        began = time.monotonic()
        work()
        yield {"work": name, "seconds": time.monotonic() - began, "peakMb": memory.peak_of_web_worker(serve_id)}


class _LargeFile:
    """Noise, which the client never holds whole."""

    def __init__(self, owner: Client, megabytes: int) -> None:
        self.owner, self.size, self.path, self.sent = owner, megabytes * MEGABYTE, "", hashlib.sha256()

    def upload(self) -> None:
        self.path = f"/api/documents/{_upload(self.owner, 'Sample noise.bin', self._noise(), self.size)}/file"

    def download(self) -> None:
        self._require_whole([{}])

    def download_in_ranges(self) -> None:
        step = self.size // RANGES
        self._require_whole({"Range": f"bytes={start}-{start + step - 1}"} for start in range(0, self.size, step))

    def _noise(self) -> Iterator[bytes]:
        chance = Random(0)  # noqa: S311
        for _ in range(self.size // MEGABYTE):
            self.sent.update(chunk := chance.randbytes(MEGABYTE))
            yield chunk

    def _require_whole(self, requests: Iterable[dict[str, str]]) -> None:
        received = hashlib.sha256()
        for headers in requests:
            response = self.owner.open(self.path, headers=headers)
            while chunk := response.read(MEGABYTE):
                received.update(chunk)
        if received.digest() != self.sent.digest():
            raise RuntimeError("The download is not the file that was uploaded.")


def _download_pdf(port: int, link: str, pages: int) -> None:
    found = PdfReader(BytesIO(Client(port).send(f"{link}/file").body)).pages
    if len(found) != pages or not found[-1].images:
        raise RuntimeError("The download is not a PDF of the drawn pages.")


def _read_together(port: int, link: str, pages: int) -> None:
    def read(reader: int) -> None:
        visitor = Client(port)
        for turn in range(min(PAGES_A_READER, pages)):
            visitor.send(f"{link}/pages/{(reader * PAGES_A_READER + turn) % pages + 1}")

    with ThreadPoolExecutor(READERS) as readers:
        list(readers.map(read, range(READERS)))
