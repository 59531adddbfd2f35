"""A brand as pages and mails show it."""

import json
import struct
from base64 import b64decode, b64encode
from dataclasses import dataclass
from typing import Self

# The largest size of a logo, in CSS pixels.
WIDTH, HEIGHT = 200, 40


@dataclass(frozen=True)
class Look:
    name: str
    accent: str = ""
    logo: bytes = b""
    logo_ground: str = ""

    @classmethod
    def from_json(cls, text: str | None) -> Self | None:
        """`text` is what the database's `look_of` gives, which is null for an organisation with no brand."""
        if text is None:
            return None
        row = json.loads(text)
        return cls(**{**row, "logo": b64decode(row["logo"])})

    @property
    def logo_pixels(self) -> tuple[int, int]:
        return struct.unpack(">II", self.logo[16:24])  # from the PNG's header

    @property
    def logo_size(self) -> tuple[int, int]:
        width, height = self.logo_pixels
        scale = min(1, WIDTH / width, HEIGHT / height)
        return max(1, round(width * scale)), max(1, round(height * scale))

    @property
    def logo_uri(self) -> str:
        """Inside the page, so that a logo has no address that could outlive a link."""
        return f"data:image/png;base64,{b64encode(self.logo).decode()}"

    @property
    def shows_name(self) -> bool:
        """A wide logo spells the name itself, and an emblem does not."""
        return not self.logo or self.logo_pixels[0] < 2 * self.logo_pixels[1]
