"""Times with colons. 2:45 can be minutes and seconds or hours and minutes, so a column is read as one."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from designer.files.units import HOURS_MINUTES, MINUTES_SECONDS

_TIME = re.compile(
    r"(?:(\d{1,4}[-./]\d{1,2}[-./]\d{1,4}),?[ T])?([-+]?)(\d{1,9}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?"
    r" ?(am|pm|h|min|s|)",
    re.IGNORECASE,
)
MOMENTS = ("at_s", "time_s")
_NEVER_HOURS = ("headway_s", "tolerance_s")
_AS_MINUTES = "{!r} is read as minutes and seconds, {} s"


@dataclass(frozen=True)
class Time:
    text: str
    day: str
    sign: int
    first: int
    second: Decimal
    third: Decimal | None
    form: str
    """Hours or minutes first, where its text or its heading says which."""
    shows_hours: bool
    """By its cell's format, which a spreadsheet also gives to a typed 2:45."""

    @property
    def long(self) -> Decimal:
        """In seconds, if it starts with hours."""
        return self.short * 60 + self.sign * (self.third or 0)

    @property
    def short(self) -> Decimal:
        """In seconds, if it starts with minutes."""
        return self.sign * (self.first * 60 + self.second)

    @property
    def settled(self) -> Decimal | None:
        if self.third or self.form == HOURS_MINUTES or (self.third is not None and not self.first):
            return self.long
        return self.short if self.form == MINUTES_SECONDS or not self.short else None

    def doubt(self) -> ValueError:
        return ValueError(
            f"{self.text!r} is ambiguous: write {self.short} s if it is minutes and seconds, or "
            f"{self.short} min if it is hours and minutes; or put (mm:ss) or (hh:mm) after the heading"
        )


def is_time(text: str) -> bool:
    return ":" in text and bool(_TIME.fullmatch(text))


def time_of(text: str, form: str = "", *, shows_hours: bool = False) -> Time | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    day, sign, first, second, third, fraction, suffix = match.groups("")
    hours, suffix, fraction = int(first), suffix.lower(), fraction.replace(",", ".")
    if suffix in ("am", "pm"):
        hours = hours % 12 + 12 * (suffix == "pm")
    if day or suffix in ("am", "pm", "h"):
        form = HOURS_MINUTES
    elif not third and (suffix or fraction):
        form = MINUTES_SECONDS
    middle, last = Decimal(second + ("" if third else fraction)), Decimal(third + fraction) if third else None
    return Time(text, day, -1 if sign == "-" else 1, hours, middle, last, form, shows_hours)


def seconds_of(text: str, key: str) -> str:
    """Of a time on its own. Raises ValueError."""
    (value,), _ = read_times(list(filter(None, [time_of(text)])), key)
    if isinstance(value, ValueError):
        raise value
    return str(value)


Readings = tuple[list[Decimal | ValueError], str]
"""Each time in seconds or why it is refused, and a note if the reading needs one."""


def read_times(times: Sequence[Time], key: str, period_s: float | None = None) -> Readings:
    """All the times of one key."""
    if key in MOMENTS:
        return _moments(times, period_s)
    # Hours and minutes would nearly all start with 0.
    in_minutes = 4 * sum(bool(time.first) for time in times) >= len(times)
    # Among times that are plainly h:mm:ss, 1:05:00 is one too.
    in_full = 2 * sum(time.third is not None and time.settled is not None for time in times) >= len(times)
    values: list[Decimal | ValueError] = []
    remark = ""
    for time in times:
        if time.day:
            values.append(ValueError(f"should be a length of time, not the date {time.text!r}"))
        elif (value := time.settled) is not None:
            values.append(value)
        elif in_full and time.third is not None and key not in _NEVER_HOURS:
            values.append(time.long)
        elif (value := _period(time) if key == "period_s" else _duration(time, key, in_minutes)) is None:
            values.append(time.doubt())
        else:
            values.append(value)
            if value == time.short and (time.shows_hours or time.third is not None or not time.first):
                remark = remark or _AS_MINUTES.format(time.text, value)
    return values, remark


def _duration(time: Time, key: str, in_minutes: bool) -> Decimal | None:
    if time.third is not None:  # a spreadsheet turns a typed 2:45 into 2:45:00
        return time.short if key in _NEVER_HOURS else None
    if not time.first and (time.shows_hours or (time.text.lstrip("+-").startswith("00") and not in_minutes)):
        return None
    return time.short


def _period(time: Time) -> Decimal | None:
    """No timetable repeats within a minute, or only after days."""
    if time.third is not None:
        return time.long if time.first <= 24 else None
    if time.short <= 60:
        return time.long
    return None if time.first < 5 or time.first == 24 else time.short


def _moments(times: Sequence[Time], period_s: float | None) -> Readings:
    doubtful = [time for time in times if time.third is None and time.settled is None]
    form, days = _form(times, doubtful, period_s), _days(times)
    values: list[Decimal | ValueError] = []
    for time in times:
        if (value := time.settled) is None and (form or time.third is not None):
            value = time.short if form == MINUTES_SECONDS and time.third is None else time.long
        if form == HOURS_MINUTES and doubtful and time.form == MINUTES_SECONDS and time.text[-1].isdigit():
            values.append(ValueError(f"{time.text!r} is ambiguous among times of day: write it as h:mm:ss"))
        elif time.day not in days:
            values.append(ValueError(f"{time.text!r} is ambiguous: write its date as year-month-day"))
        else:
            values.append(time.doubt() if value is None else value + days[time.day] * 86400)
    if not (form and doubtful) or doubtful[0].shows_hours:
        return values, ""
    if form == HOURS_MINUTES:
        return values, f"{doubtful[0].text!r} is read as a time of day"
    return values, _AS_MINUTES.format(doubtful[0].text, doubtful[0].short)


def _form(times: Sequence[Time], doubtful: Sequence[Time], period_s: float | None) -> str:
    """How to read moments of two parts, if that can be told.

    The departures of one period span less than the period, and seldom less than a tenth of it.
    """
    shorts = [time.short for time in times if time.form != MINUTES_SECONDS]
    span, period = float(max(shorts, default=0) - min(shorts, default=0)), period_s or 0
    fits_minutes = period / 10 <= span < period or any(time.first > 47 for time in doubtful)
    if any(time.shows_hours for time in doubtful):
        return "" if fits_minutes else HOURS_MINUTES
    if fits_minutes:
        return MINUTES_SECONDS
    if span and period:
        return HOURS_MINUTES if span * 60 < period else ""
    # With nothing to compare it with, 07:30 looks like a clock, 7:30 does not, and 00:30 may be either.
    if not span and doubtful and doubtful[0].text.startswith("0") and doubtful[0].text[1] != ":":
        return HOURS_MINUTES if doubtful[0].first else ""
    return MINUTES_SECONDS


def _days(times: Sequence[Time]) -> dict[str, int]:
    """Days since the first. Where all are one day, it does not matter how that is written."""
    written = {time.day for time in times} - {""}
    numbers = {}
    for day in written:
        with suppress(ValueError):
            numbers[day] = date.fromisoformat(day).toordinal()
    if len(written) == 1:
        numbers = dict.fromkeys(written, 0)
    first = min(numbers.values(), default=0)
    return {"": 0} | {day: number - first for day, number in numbers.items()}
