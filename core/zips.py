import io
from typing import Any


class Outlet(io.RawIOBase):
    """What zipfile writes to. It cannot seek, so sizes follow each file's bytes."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self.pieces.append(bytes(data))
        return len(data)

    def drained(self) -> bytes:
        written, self.pieces = b"".join(self.pieces), []
        return written
