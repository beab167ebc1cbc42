"""Numbers as people write them: decimal commas, thousands, chainage, gradients and other units."""

import re
from decimal import Decimal
from unicodedata import normalize

from designer.files.shapes import unit_of
from designer.files.times import is_time, seconds_of
from designer.files.units import RATIO, converted, unit_named

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_CHAINAGE = re.compile(r"(-?)(\d+) ?\+ ?(\d+)([.,]\d+)?")
_WITH_UNIT = re.compile(r"(.*?[\d.]) ?([^\d\s.,:+'\u2019-].*)")
_RATIO = re.compile(r"([-+]?) ?1 ?(?:in|:|/) ?([-+]?)(\d[\d., ]*?) ?(r|rising|f|falling|)", re.IGNORECASE)
_MILEAGE = re.compile(r"(\d+) ?(?:m|mi|miles?) ?(\d+(?:\.\d+)?) ?(ch?|chains?|y|yds?|yards?)", re.IGNORECASE)
_SPOKEN_TIME = re.compile(
    r"(?:(\d+) ?h ?)?(\d+) ?(?:mins?|m|') ?(?:(\d+) ?(?:s|secs?|\"|''))?", re.IGNORECASE
)
AS_IN_ACCOUNTS = re.compile(r"\((\d[\d.,]*)\)|(\d(?:[\d.,]*\d)?)-")
"""A number below zero."""
_FRACTIONS = {"½": ".5", "¼": ".25", "¾": ".75"}
_LONGEST = 60


def bare(text: str, key: str) -> str:
    """In plain characters, and without the unit that the key names anyway."""
    figure, unit = _parted(_typed(text))
    return figure if unit == unit_of(key) else _typed(text)


def _typed(text: str) -> str:
    if not text.isascii():
        text = re.sub("[\uff01-\uff5e]", lambda wide: normalize("NFKC", wide[0]), text)
        text = re.sub(r"^\s*[\u2212\u2013]|(?<=in )\u2212", "-", re.sub("[\u200b-\u200f\ufeff]", "", text))
        text = re.sub(r"(?<![.,\d])(\d*) ?([½¼¾])", lambda part: part[1] + _FRACTIONS[part[2]], text)
    text = " ".join(text.split())
    return f"-{match[1] or match[2]}" if (match := AS_IN_ACCOUNTS.fullmatch(text)) else text


def _parted(text: str) -> tuple[str, str]:
    """The figure, and the unit written with it."""
    if text[:2].lower() == "km":
        return text[2:].strip(), "km"
    if len(text) <= _LONGEST and (match := _WITH_UNIT.fullmatch(text)) and (unit := unit_named(match[2])):
        return match[1], unit
    return text, ""


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this number proves its file to use."""
    text = _parted(text)[0]
    if _EITHER.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2] or {".": ",", ",": "."}.get(grouped[1])
    return next((mark for mark in ".," if mark in text), None) if _PLAIN.fullmatch(text) else None


def is_mileage(text: str) -> bool:
    return bool(_MILEAGE.fullmatch(text))


def number(text: str, key: str, marks: set[str], likely: str, unit: str = "") -> str:
    """The number in plain form and the key's unit, or else `text`. Raises ValueError if it has two readings.

    `marks` are the decimal marks that the file proves, and `likely` is the one that its kind suggests.
    `unit` is that of its column or its cell's format. One in the text comes first.
    """
    wanted, text = unit_of(key), _typed(text)
    if len(text) > _LONGEST:
        return text
    if wanted == "s" and is_time(text):
        return seconds_of(text, key)
    figure, own = _parted(text)
    if (value := _compound(text, figure, wanted, marks, likely)) is None:
        unit = own or unit or wanted
        if (plain := _plain(figure, unit, marks, likely)) is None:
            return text
        if unit == wanted or not 1e-30 < abs(float(plain)) < 1e30:  # zero, or absurd in any unit
            return plain
        value = converted(Decimal(plain), unit, wanted)
    return f"{value.normalize():f}"


def _plain(text: str, unit: str, marks: set[str], likely: str) -> str | None:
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
    return None


def _compound(text: str, figure: str, wanted: str, marks: set[str], likely: str) -> Decimal | None:
    """What is not one figure in one unit."""
    if wanted in ("km", "m") and (chainage := _CHAINAGE.fullmatch(figure)):
        sign, km, metres, fraction = chainage.groups("")
        if len(metres) != 3:
            raise ValueError(f"{text!r} is ambiguous: write the metres with three digits, as in 118+050")
        return converted(Decimal(f"{sign}{km}.{metres}{fraction[1:]}"), "km", wanted)
    if wanted == "km" and (mileage := _MILEAGE.fullmatch(text)):
        rest = converted(Decimal(mileage[2]), "ch" if mileage[3][0] in "cC" else "yd", wanted)
        return converted(Decimal(mileage[1]), "mi", wanted) + rest
    if wanted == "s" and (time := _SPOKEN_TIME.fullmatch(text)) and (time[1] or time[3] or text[-1] == "'"):
        hours, minutes, seconds = map(Decimal, time.groups("0"))
        return hours * 3600 + minutes * 60 + seconds
    if wanted == "‰" and text.casefold() in ("level", "flat"):
        return Decimal(0)
    if wanted == "‰" and (ratio := _RATIO.fullmatch(text)) and (run := _plain(ratio[3], "", marks, likely)):
        falls = "-" in ratio[1] + ratio[2] or ratio[4].lower().startswith("f")
        if falls and ratio[4].lower().startswith("r"):
            raise ValueError(f"{text!r} is ambiguous: its sign says falling, and its letter rising")
        return converted(Decimal(run), RATIO, wanted) * (-1 if falls else 1)
    return None
