"""Numbers, dates and yes or no, as people write them. Each reader raises ValueError with a sentence for the user."""

import re
import unicodedata
from datetime import date
from decimal import Decimal
from functools import lru_cache

from core.tables.cells import Cell, Number

DECIMALS = {"point": "Point: 1,234.56", "comma": "Comma: 1.234,56"}
DATE_ORDERS = {"dmy": "Day first: 31/01/2030", "mdy": "Month first: 01/31/2030"}

_GROUPED = r"\d*(?:[{1}]\d*)?(?:[eE][+-]?\d\d?)?|[1-9]\d{{0,2}}(?:[{0} ']\d{{2,3}})*[{0} ']\d{{3}}(?:[{1}]\d*)?"
_NUMBERS = {"point": re.compile(_GROUPED.format(",", ".")), "comma": re.compile(_GROUPED.format(".", ","))}
_CURRENCY = re.compile(r"[A-Z]{0,2}\$|[£¥฿￡￥円元\u20a0-\u20c0]|zł|Kč|kr\.?|Fr\.|Ft|lei|[A-Z]{3}|^R(?= ?\d)")
_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,2})?")
_CODES_OF_SIGN = {
    **{"$": "USD CAD AUD NZD HKD SGD MXN", "US$": "USD", "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD"},
    **{"NZ$": "NZD", "HK$": "HKD", "S$": "SGD", "R$": "BRL", "€": "EUR", "£": "GBP", "¥": "JPY CNY", "₹": "INR"},
    **{"₩": "KRW", "₽": "RUB", "₺": "TRY", "₪": "ILS", "zł": "PLN", "Kč": "CZK", "kr": "SEK NOK DKK ISK"},
    **{"MX$": "MXN", "NT$": "TWD", "฿": "THB", "₫": "VND", "₱": "PHP", "₴": "UAH", "₦": "NGN", "Fr": "CHF"},
    **{"Ft": "HUF", "lei": "RON", "R": "ZAR", "￡": "GBP", "￥": "JPY CNY", "円": "JPY", "元": "CNY"},
    **{"SG$": "SGD", "AR$": "ARS", "CL$": "CLP", "CO$": "COP", "RD$": "DOP", "Rp": "IDR", "RM": "MYR", "TL": "TRY"},
    **{"Rs": "INR PKR LKR NPR", "S/": "PEN", "KSh": "KES", "원": "KRW"},
    **{"руб": "RUB", "грн": "UAH", "лв": "BGN"},  # noqa: RUF001
}
_CODES = " ".join([*_CODES_OF_SIGN.values(), "AED ARS BGN CLP COP EGP IDR KES KWD MYR PEN PKR QAR SAR"]).split()
_POWERS = {"k": 3, "tsd": 3, "thousand": 3, "m": 6, "mm": 6, "mn": 6, "mio": 6, "million": 6, "b": 9, "bn": 9, "mrd": 9}
_FIGURES = re.compile(r"[\d\s.,'\u2019()+\u2212\u2013\u2014\u200e\u200f-]|(?<=\d)[eE](?=[+-]?\d)")
_PER = re.compile(r"(?i)/.*|per.*|pa|pm")
# In English, German, French and Spanish.
_MONTHS = (
    *("january januar janvier enero", "february februar février febrero", "march märz mrz mars marzo"),
    *("april avril abril", "may mai mayo", "june juni juin junio", "july juli juillet julio", "august août agosto"),
    *("september septembre septiembre", "october oktober octobre octubre", "november novembre noviembre"),
    "december dezember décembre diciembre",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(,? (at |@ ?)?|t)\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]\.?m\.?)? ?\(?(z|utc|[a-z]{1,3}t)? ?([+-]\d\d?(:?\d\d)?)?\)?$"
)
# Between the two ends of a span of dates.
UNTIL = "→"
_YES = {"true", "yes", "y", "t", "1", "x", "✓", "on", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero"}
_YES |= {"checked", "✔", "✅", "☑", "☒"}
_NO = {"false", "no", "n", "f", "0", "off", "nein", "falsch", "non", "faux", "falso", "unchecked", "☐", "✗", "❌"}
_DOMAIN = re.compile(r"(?i)([^\W_][\w-]*\.)+(?!(pdf|docx?|xlsx?|pptx?|png|jpe?g|csv|txt)$)[a-z]{2,}(:\d+)?([/?#]\S*)?")


def number_readings(text: str) -> dict[str, Decimal]:
    """What it could mean, by decimal mark."""
    if isinstance(text, Number):
        return dict.fromkeys(DECIMALS, Decimal(text))
    if isinstance(text, Cell) and text.number is not None:
        return dict.fromkeys(DECIMALS, Decimal(text.number))
    if plainly := _PLAIN.fullmatch(text):
        return {"point": Decimal(text)} if plainly[1] else dict.fromkeys(DECIMALS, Decimal(text))
    if is_percentage(text):
        hundredths = number_readings(text.replace("%", "", 1)) if text.count("%") == 1 else {}
        return {mark: number.scaleb(-2) for mark, number in hundredths.items()}
    plain = unicodedata.normalize("NFKC", text) if "²" not in text and "³" not in text else text
    plain, signs = _CURRENCY.subn("", plain.replace("\u2212", "-").replace("\u2019", "'"), count=1)
    if signs and plain.strip() == "-":  # an accountant's zero
        return dict.fromkeys(DECIMALS, Decimal(0))
    plain = re.sub(r"^\((.*)\)$|^([^-]*\d) ?-$", r"-\1\2", plain.strip())
    sign, digits = (plain[0], plain[1:].strip()) if plain.startswith(("-", "+")) else ("", plain)
    if len(digits) > 60 or not re.match(r"[.,]?\d", digits):
        return {}
    readings = {
        mark: Decimal(sign + re.sub(f"[{grouping} ']", "", digits).replace(",", "."))
        for mark, grouping in (("point", ","), ("comma", "."))
        if _NUMBERS[mark].fullmatch(digits)
    }
    if signs and len(set(readings.values())) > 1:
        # An amount of money does not have three decimal places.
        return dict.fromkeys(DECIMALS, max(readings.values(), key=abs))
    return readings


def read_number(text: str, decimal: str = "", currency: str = "") -> int | float:
    """`decimal` settles only what could be read both ways."""
    readings = number_readings(text)
    if not readings:
        raise ValueError("is not a number.")
    if currency:
        # A workbook's format can put anything beside a number, such as a sign that is not known here.
        beside = _FIGURES.sub("", _CURRENCY.sub("", text, count=1))
        power = _POWERS.get(beside.lower(), 0)
        if not is_in_currency(currency_sign(text) or ("" if power or _PER.fullmatch(beside) else beside), currency):
            raise ValueError(f"is not in {currency}, the currency of this field.")
        # A cell that shows $1.5M may hold 1500000, or 1.5.
        if power and readings["point"] in number_readings(text.replace(beside, "")).values():
            readings = {mark: number.scaleb(power) for mark, number in readings.items()}
    if len(set(readings.values())) > 1 and not decimal:
        point, comma = (f"{readings[mark].normalize():f}" for mark in DECIMALS)
        raise ValueError(f"could be {point} or {comma}. Set the decimal mark (decimal) to point or comma.")
    value = readings.get(decimal, next(iter(readings.values())))
    return int(value) if value == value.to_integral_value() else float(value)


def is_percentage(text: str) -> bool:
    return text.rstrip(")").endswith("%")


def currency_sign(text: str) -> str:
    return found[0].rstrip(".") if (found := _CURRENCY.search(text)) else ""


def currencies_of(sign: str) -> list[str]:
    """The likeliest first."""
    return _CODES_OF_SIGN.get(sign, sign).split()


def named_currency(text: str) -> str:
    """The sign or code in a header or in a column of currencies, unless its three letters are something else."""
    sign = currency_sign(text.upper() if len(text) == 3 else text)
    return sign if sign in _CODES_OF_SIGN or sign in _CODES else ""


def is_in_currency(sign: str, currency: str) -> bool:
    return not sign or currency in currencies_of(sign)


def date_readings(text: str) -> dict[str, date]:
    """What it could mean, by order. A time of day is dropped, and so is the end of a span."""
    return _date_readings(text[:100].partition(UNTIL)[0])


@lru_cache(maxsize=4096)
def _date_readings(text: str) -> dict[str, date]:
    plain = _TIME.sub("", _WEEKDAY.sub("", " ".join(text.casefold().split()))).replace(" de ", " ")
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b( of)?", "", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", plain))
    parts = re.split(r"[-/., 年月]+", plain.rstrip(".日"))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdecimal():
        orders = dict.fromkeys(DATE_ORDERS, (first, second, third))
    elif first.isalpha():
        orders = dict.fromkeys(DATE_ORDERS, (third, first, second))
    elif second.isalpha():
        orders = dict.fromkeys(DATE_ORDERS, (third, second, first))
    else:
        orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
    return {order: day for order, each in orders.items() if (day := _date(*each))}


def read_date(text: str, order: str = "") -> date:
    """`order` settles only what could be read both ways."""
    readings = date_readings(text)
    if not readings:
        if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):
            raise ValueError("is not a date, but may be a spreadsheet's number for one. Format the column as dates.")
        raise ValueError("is not a date. Write it like 2030-01-31.")
    # Where dates are written with full stops, the day comes first.
    order = order or ("dmy" if re.match(r"\d+\. ?\d+\.", text) else "")
    if len(set(readings.values())) > 1 and not order:
        one, other = (f"{day.day} {day:%B %Y}" for day in readings.values())
        raise ValueError(f"could be {one} or {other}. Set the date order (dateOrder) to dmy or mdy.")
    return readings.get(order, next(iter(readings.values())))


def is_boolean(text: str) -> bool:
    return _word(text) in _YES or _word(text) in _NO


def read_boolean(text: str) -> bool:
    if not is_boolean(text):
        raise ValueError("is neither yes nor no.")
    return _word(text) in _YES


def read_address(text: str) -> str:
    """The text as it is, if there is no web address in it."""
    if address := getattr(text, "address", ""):
        text = address
    elif found := re.fullmatch(r"[^()]* \((https?://\S+)\)", text):
        return found[1]
    return f"https://{text}" if text.lower().startswith("www.") or _DOMAIN.fullmatch(text) else str(text)


def _word(text: str) -> str:
    return text.casefold().strip(" \ufe0f")


def _date(year: str, month: str, day: str) -> date | None:
    starts = f" {month}" if len(month) > 2 else "no month"
    named = [number for number, names in enumerate(_MONTHS, start=1) if starts in f" {names}"]
    try:
        # A year of two digits is from 1970 to 2069.
        century = {2: 2000 if int(year) < 70 else 1900, 4: 0}[len(year)]
        return date(century + int(year), named[0] if len(named) == 1 else int(month), int(day))
    except (KeyError, ValueError, OverflowError):
        return None
