"""Numbers as people write them: decimal commas, thousands, chainage and minutes."""

import re
from decimal import Decimal
from unicodedata import normalize

from designer.files.shapes import unit_of

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_CHAINAGE = re.compile(r"(-?)(\d+) ?\+ ?(\d+)([.,]\d+)?")
_TIME = re.compile(r"(?:(\d+):(?=[0-5]\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)")
_TIMES_OF_DAY = ("at_s", "period_s")
_NEVER_HOURS = ("headway_s", "tolerance_s")


def bare(text: str, key: str) -> str:
    """Without the unit that the key names anyway."""
    unit = unit_of(key)
    if not text.isascii():
        text = re.sub("[\uff01-\uff5e]", lambda wide: normalize("NFKC", wide[0]), text.replace("\u2212", "-"))
    text = " ".join(text.split())
    return text.removesuffix(unit).removeprefix("km" if unit == "km" else "").strip()


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this number proves its file to use."""
    if _EITHER.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2] or {".": ",", ",": "."}.get(grouped[1])
    return next((mark for mark in ".," if mark in text), None) if _PLAIN.fullmatch(text) else None


def number(text: str, key: str, marks: set[str], likely: str) -> str:
    """The number in plain form, or else `text`. Raises ValueError if it has two readings.

    `marks` are the decimal marks that the file proves, and `likely` is the one that its kind suggests.
    """
    unit = unit_of(key)
    if len(text) > 60:
        return text
    if either := _EITHER.fullmatch(text):
        mark = either[1]
        decimal, whole = text.replace(mark, "."), text.replace(mark, "")
        # Kilometres are usually given to three decimals, and seldom in thousands.
        if marks == {mark} or (mark == "." and likely == "." and marks != {","}):
            return decimal
        if unit == "km" and (mark in marks or (not marks and mark in (likely, "."))):
            return decimal
        if unit != "km" and len(marks) == 1:
            return whole
        exact = f"{text}0" if unit != "km" else decimal.replace(".", "+")
        raise ValueError(f"{text!r} is ambiguous: write {whole} for thousands, or {exact} for decimals")
    if _PLAIN.fullmatch(text):
        return text.replace(",", ".")
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "").replace(",", ".")
    if unit == "km" and (chainage := _CHAINAGE.fullmatch(text)):
        sign, km, metres, fraction = chainage.groups("")
        if len(metres) != 3:
            raise ValueError(f"{text!r} is ambiguous: write the metres with three digits, as in 118+050")
        return f"{sign}{km}.{metres}{fraction[1:]}"
    if unit == "s" and (time := _TIME.fullmatch(text)):
        return _seconds(text, key, *(Decimal(part.replace(",", ".")) for part in time.groups("0")))
    if not unit and re.fullmatch(r"\d+([.,]\d+)? ?%", text):
        return str(Decimal(text[:-1].strip().replace(",", ".")) / 100)
    return text


def _seconds(text: str, key: str, hours: Decimal, minutes: Decimal, seconds: Decimal) -> str:
    whole, short = hours * 3600 + minutes * 60 + seconds, hours * 60 + minutes
    if not hours or seconds or key in _TIMES_OF_DAY:
        return str(whole)
    # A spreadsheet turns a typed 2:45 into 2:45:00.
    if key in _NEVER_HOURS:
        return str(short)
    raise ValueError(f"{text!r} is ambiguous: write {short} for minutes and seconds, or {whole} for hours")
