"""The numbers of one file, read together: its decimal mark, and the form of its times."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from designer.errors import Place, Problem
from designer.files.document import Written
from designer.files.numbers import AS_IN_ACCOUNTS, bare, decimal_mark, is_mileage, number
from designer.files.shapes import unit_of
from designer.files.times import MOMENTS, Time, read_times, time_of
from designer.files.units import MINUTES_SECONDS, RATIO

_SECONDS = {"¼": 15, "½": 30, "¾": 45}
_PART_MINUTE = re.compile(r"(\d\d?:[0-5]\d) ?([¼½¾])")
"""As working timetables give a time of day."""

Remarks = dict[str, list[Place]]
"""Notes, each with the places at which it holds."""


@dataclass(frozen=True)
class Slot:
    holder: Any
    """The list or mapping that holds the value."""
    place: Place
    key: str
    """What names the value, and its unit."""

    @property
    def value(self) -> Any:
        return self.holder[self.place[-1]]

    def put(self, value: Any) -> None:
        self.holder[self.place[-1]] = value


def read_figures(slots: list[Slot], remarks: Remarks) -> Iterator[Problem]:
    """Puts each in plain form and its key's unit."""
    times: dict[str, list[tuple[Slot, Time]]] = defaultdict(list)
    numbers = []
    for slot in slots:
        if time := _time_in(slot):
            times[slot.key].append((slot, time))
        else:
            numbers.append(slot)
    yield from _numbers(numbers, remarks)
    for key in sorted(times, key=lambda key: key != "period_s"):
        values, remark = read_times([time for _, time in times[key]], key, _period(slots))
        for (slot, time), value in zip(times[key], values, strict=True):
            if isinstance(value, ValueError):
                yield Problem(slot.place, str(value))
            else:
                slot.put(str(value))
            if remark.startswith(repr(time.text)):
                said = f"{remark}, and so are others like it" if values[1:] else remark
                remarks.setdefault(said, []).append(slot.place)
                remark = ""


def _time_in(slot: Slot) -> Time | None:
    if ":" not in (text := slot.value) or unit_of(slot.key) != "s":
        return None
    form = getattr(text, "unit", "")
    if slot.key in MOMENTS and form != MINUTES_SECONDS and (half := _PART_MINUTE.fullmatch(text.strip())):
        return time_of(f"{half[1]}:{_SECONDS[half[2]]}")
    return time_of(bare(text, slot.key), form, shows_hours=getattr(text, "shows_hours", False))


def _period(slots: list[Slot]) -> float | None:
    with suppress(ValueError):
        return next((float(slot.value) for slot in slots if slot.key == "period_s"), None)
    return None


def _numbers(slots: list[Slot], remarks: Remarks) -> Iterator[Problem]:
    marks: dict[str, set[str]] = defaultdict(set)
    in_miles = False
    for slot in slots:
        if not getattr(slot.value, "is_exact", False):
            in_miles |= is_mileage(text := bare(slot.value, slot.key))
            if mark := decimal_mark(text):
                marks[getattr(slot.value, "file", "")].add(mark)
    anywhere = {mark for found in marks.values() for mark in found}
    for slot in slots:
        text, unit = slot.value, getattr(slot.value, "unit", "")
        if not isinstance(text, Written):
            likely, shown = ".", {"."} if "," not in text else anywhere
        elif text.is_exact:
            likely, shown = ".", {"."}
        else:
            # The other files of a folder speak for one that shows nothing, if it is of their kind.
            likely, shown = text.likely_mark, marks[text.file]
            shown = shown or (anywhere if anywhere == {likely} else set())
        try:
            if in_miles and unit_of(slot.key) == "km" and re.fullmatch(r"\d+ ?m", text, re.IGNORECASE):
                raise ValueError(f"{text!r} is ambiguous: write {text} 0ch for miles, or give it in km")
            slot.put(number(text, slot.key, shown, likely, unit))
        except ValueError as error:
            yield Problem(slot.place, str(error))
        if AS_IN_ACCOUNTS.fullmatch(text):
            rule = "a number in brackets, or with a minus after it, is read as below zero"
            remarks.setdefault(rule, []).append(slot.place)
        if slot.key == "permille" and (unit == RATIO or re.match(r"1 ?(in|[:/]) ?[\d., ]+$", text, re.I)):
            rule = "a gradient of 1 in so many with no sign is read as uphill towards higher kilometres"
            if not text.startswith("-"):
                remarks.setdefault(rule, []).append(slot.place)
