"""Shows a number as its format code does, with a decimal point whatever the author's language."""

import operator
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from core.sheets.model import Value, moment, plain_number, shown_number

# Those that a file need not spell out. The sign of the currency formats is left to whoever opens it.
BUILT_IN = {
    **{1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 46: "[h]:mm:ss"},
    **dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0;(#,##0)"),
    **dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00;(#,##0.00)"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd"),
}
SYMBOL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+\.?\d*)\]")
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
# A dollar sign's locale says which dollar it is.
DOLLARS = {"1009": "CA$", "C0C": "CA$", "C09": "A$", "1409": "NZ$", "1004": "S$", "4809": "S$", "80A": "MX$"}
DOLLARS |= {"EN-CA": "CA$", "FR-CA": "CA$", "EN-AU": "A$", "EN-NZ": "NZ$", "EN-SG": "S$", "ES-MX": "MX$"}
DOLLARS |= {"C04": "HK$", "2C0A": "AR$", "340A": "CL$", "240A": "CO$", "ES-AR": "AR$", "ES-CL": "CL$", "ES-CO": "CO$"}
PLACES = ("0", "#", "?")
WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


class Section:
    """One of the parts between a code's semicolons."""

    def __init__(self, symbols: list[str]) -> None:
        self.condition = next(filter(None, map(CONDITION.fullmatch, symbols)), None)
        places = [at for at, symbol in enumerate(symbols) if symbol in PLACES or symbol.lower() == "general"]
        start, end = (places[0], places[-1] + 1) if places else (len(symbols), len(symbols))
        start -= symbols[start - 1 : start] == ["."]
        digits, after = symbols[start:end], symbols[end:]
        # Each comma after the digits divides by a thousand.
        self.thousands = next((at for at, symbol in enumerate(after) if symbol != ","), len(after))
        self.before, self.after = _literal(symbols[:start]), _literal(after[self.thousands :])
        point = digits.index(".") if "." in digits else len(digits)
        self.whole = [symbol for symbol in digits[:point] if symbol != ","]
        self.fraction = [symbol for symbol in digits[point:] if symbol in PLACES]
        self.is_grouped, self.percent = "," in digits[:point], 2 * symbols.count("%")
        self.is_mask = any(symbol not in PLACES for symbol in self.whole)
        self.is_exact = any(symbol.lower() in ("general", "e+", "e-", "/") for symbol in digits)
        self.has_digits = bool(places)

    def admits(self, number: float) -> bool:
        found = self.condition
        return not found or COMPARISONS.get(found[1], operator.ne)(number, float(found[2]))

    def show(self, size: float) -> tuple[str, float]:
        """The text for a number without its sign, and the number that the text says."""
        if self.is_exact or not self.has_digits:
            return self.before + (str(size) if self.has_digits else "") + self.after, size
        scaled = Decimal(str(size)).scaleb(self.percent - 3 * self.thousands)
        rounded = WIDE.quantize(scaled, Decimal(1).scaleb(-len(self.fraction)))
        whole, _, fraction = f"{rounded:f}".partition(".")
        fraction = fraction.rstrip("0").ljust(self.fraction.count("0"), "0")
        text = self.before + self._whole(whole) + (f".{fraction}" if fraction else "") + self.after
        # "1.3M" is an abbreviation, and nobody means 1,300,000 by it.
        return text, size if self.thousands else plain_number(float(rounded.scaleb(-self.percent)))

    def _whole(self, digits: str) -> str:
        digits = digits.lstrip("0").zfill(self.whole.count("0"))
        if not self.is_mask:
            return f"{int(digits):,}" if self.is_grouped and digits else digits
        shown = ""
        for symbol in reversed(self.whole):
            shown = (digits[-1:] if symbol in PLACES else _literal([symbol])) + shown
            digits = digits[:-1] if symbol in PLACES else digits
        return digits + shown


@lru_cache(maxsize=1000)
def formatter(code: str, from_1904: bool = False) -> Callable[[float], Value]:
    parts: list[list[str]] = [[]]
    for symbol in SYMBOL.findall(code):
        if symbol == ";":
            parts.append([])
        else:
            parts[-1].append(symbol)
    if code.lower() in ("", "general", "@"):
        return plain_number
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", symbol.lower()) for symbol in parts[0]):
        return _duration
    if any(symbol.lower() in ("y", "m", "d", "h", "s") for symbol in parts[0]):
        return lambda serial: _date(serial, from_1904)
    sections = [Section(symbols) for symbols in parts[:3] if "@" not in symbols] or [Section(["general"])]
    return lambda number: _shown(plain_number(number), sections)


def _shown(number: float, sections: list[Section]) -> Value:
    sign = "-" if number < 0 else ""
    if sections[0].condition:
        section = next((each for each in sections if each.admits(number)), sections[-1])
    else:
        position = 1 if number < 0 else 2 if number == 0 else 0
        section = sections[position if position < len(sections) else 0]
    text, size = section.show(abs(number))
    text = text.strip()
    # A format can mark what is negative by colour alone, which text would lose.
    is_marked = section is not sections[0] and re.search("[-(\u2212]", text)
    return shown_number(text if is_marked else sign + text, -size if sign else size, number) if text else number


def _literal(symbols: list[str]) -> str:
    shown = []
    for symbol in symbols:
        if symbol.startswith("[$"):
            sign, _, locale = symbol[2:-1].partition("-")
            shown.append(DOLLARS.get(locale.upper().lstrip("0"), sign) if sign == "$" else sign)
        elif symbol[0] not in "[_*":
            shown.append(symbol[1:-1] if symbol[0] == '"' else symbol[-1])
    return "".join(shown)


def _date(serial: float, from_1904: bool) -> Value:
    # Excel counts a 29 February 1900, which never was.
    epoch = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-31" if serial < 60 else "1899-12-30")
    try:
        shown = moment(epoch + timedelta(days=serial))
    except OverflowError:
        return plain_number(serial)
    return shown[11:] or "00:00:00" if 0 <= serial < 1 else shown


def _duration(days: float) -> Value:
    minutes, seconds = divmod(round(abs(days) * 86_400), 60)
    return f"{'-' if days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
