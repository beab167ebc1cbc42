"""The units that people write, and what each is in the unit of a key."""

from decimal import Decimal
from unicodedata import normalize

RATIO = "1 in"
HOURS_MINUTES, MINUTES_SECONDS = "h:mm", "m:ss"

# By quantity: each unit's size, and its spellings. The first spelling is its name.
_QUANTITIES = {
    "length": {
        "1": "m metre metres meter meters",
        "1000": "km kilometre kilometres kilometer kilometers",
        "0.001": "mm",
        "0.3048": "ft foot feet",
        "0.9144": "yd yds yard yards",
        "20.1168": "ch chain chains",
        "1609.344": "mi mile miles",
    },
    "speed": {"1": "km/h kmh kph kmph km/hr km/t km/u km_h", "1.609344": "mph mi/h", "3.6": "m/s"},
    "time": {
        "1": "s sec secs second seconds sek",
        "60": "min mins minute minutes minuten minutter",
        "3600": "h hr hrs hour hours",
    },
    "acceleration": {"1": "m/s² m/s^2 m/s/s ms2 ms-2", "0.0980665": "%g"},
    "mass": {"1": "t tonne tonnes", "0.001": "kg"},
    "force": {"1": "N", "1000": "kN"},
    "share": {"1": "‰ permille permil promille mm/m o/oo", "10": "% percent pct"},
}
_FORMS = {
    RATIO: ("share", "1in 1inx 1inn 1:x 1:n 1: 1/"),
    HOURS_MINUTES: ("time", "h:mm hh:mm h:mm:ss hh:mm:ss h:min"),
    MINUTES_SECONDS: ("time", "m:ss mm:ss min:s min:sec"),
}


def _plain(text: str) -> str:
    return "".join(normalize("NFKC", text).casefold().split()).removesuffix(".")


_SIZES = {names.split()[0]: Decimal(size) for units in _QUANTITIES.values() for size, names in units.items()}
_SPELLINGS = [
    *((quantity, names.split()[0], names) for quantity, own in _QUANTITIES.items() for names in own.values()),
    *((quantity, unit, names) for unit, (quantity, names) in _FORMS.items()),
]
_NAMED = {_plain(name): unit for _, unit, names in _SPELLINGS for name in names.split()}
_QUANTITY = {unit: quantity for quantity, unit, _ in _SPELLINGS}


def unit_named(text: str) -> str | None:
    return _NAMED.get(_plain(text)) if len(text) < 20 else None


def are_alike(unit: str, other: str) -> bool:
    """Whether both measure the same quantity."""
    return unit in _QUANTITY and _QUANTITY[unit] == _QUANTITY.get(other)


def converted(value: Decimal, unit: str, wanted: str) -> Decimal:
    """Raises ValueError. A key with no unit takes a percentage as a share."""
    if not wanted and unit == "%":
        return value / 100
    if not are_alike(unit, wanted):
        raise ValueError(f"is in {unit}, but should be " + (f"in {wanted}" if wanted else "a plain number"))
    if unit == RATIO:
        return 1000 / value / _SIZES[wanted] if value else value  # tables give level track as 0
    if unit not in _SIZES:
        raise ValueError(f"should be a time with a colon, as its heading says {unit}")
    return value * _SIZES[unit] / _SIZES[wanted]
