"""Which column a heading names, and in what unit: `kmh`, `Speed (km/h)` and `Speed [mph]` are one column."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import islice

from designer.files.shapes import folded, measure_of, unit_of
from designer.files.tables.plan import Keys
from designer.files.tables.sheet import Sheet
from designer.files.units import HOURS_MINUTES, MINUTES_SECONDS, are_alike, unit_named

_TITLE_ROWS = 50
_BRACKETED = re.compile(r"(.*?)[(\[] *(?:in )?([^()\[\]]*)[)\]]\W*")
_TRAILING = re.compile(r"(.*?)(?: in |[ _,]+|(?=[%‰]))([^ _,]+)")
# What a column with a unit is also called, before that unit.
_STEMS = {
    "kmh": "speed, speed limit, limit, line speed, max speed, maximum speed, v, vmax",
    "max_kmh": "speed, speed limit, max speed, maximum speed, top speed, vmax",
    "permille": "gradient, slope, grade",
    "km": "position, location, chainage",
    "from_km": "start, begin",
    "to_km": "end",
    "at_s": "time, departure, departure time",
    "headway_s": "required headway",
    "dwell_s": "dwell time, stop time",
    "min_dwell_s": "minimum dwell, min dwell time, minimum dwell time",
    "length_m": "train length",
    "radius_m": "curve radius",
    "delay_s": "lateness, arrival delay, departure delay, entry delay",
}
# And what a column is called in full.
_NAMES = {
    "km": "kilometre, kilometer",
    "from_km": "km from",
    "to_km": "km to",
    "percentage": "brake percentage",
    "position": "brake position",
    "direction": "dir",
    "name": "board name, board id, signal name, signal id",
    "track": "track id",
    "station": "station id",
    "service": "service id",
}


@dataclass(frozen=True)
class Heading:
    keys: Keys
    unit: str = ""
    """That which it names, if it is not the key's own."""
    is_key: bool = True
    """It spells the key, and is not another name for it."""
    lacks_unit: bool = False
    fault: str = ""


def unit_at(keys: Keys) -> str:
    return unit_of(measure_of(keys))


def name_and_unit(heading: str) -> tuple[str, str]:
    text = " ".join(heading[:200].split())
    for pattern in (_BRACKETED, _TRAILING):
        if (match := pattern.fullmatch(text)) and (unit := unit_named(match[2])):
            return match[1], unit
    return text, ""


class Headings:
    """Those of one table. `others` are further names, folded."""

    def __init__(self, columns: Iterable[Keys], others: dict[str, Keys] | None = None) -> None:
        self.columns = list(dict.fromkeys([*columns, *(others or {}).values()]))
        # The dotted key, or an end of it that is unique.
        ends = [(".".join(keys[n:]), keys, n) for keys in self.columns for n in range(len(keys))]
        counts = Counter(folded(name) for name, _, _ in ends)
        names = {name: keys for name, keys, n in ends if n == 0 or counts[folded(name)] == 1}
        self._keys = {folded(name + unit_of(keys[-1])): keys for name, keys in names.items()}
        self._keys |= {folded(name): keys for name, keys in names.items()} | (others or {})
        self._names: dict[str, Keys] = {}
        self._stems: dict[str, list[Keys]] = defaultdict(list)
        for name, keys in names.items():
            if unit_at(keys):
                self._stems[folded(name.rpartition("_")[0] if unit_of(keys[-1]) else name)].append(keys)
        for keys in self.columns:
            self._names |= {folded(name): keys for name in _NAMES.get(keys[-1], "").split(",") if name}
            for stem in filter(None, _STEMS.get(keys[-1], "").split(",")):
                self._stems[folded(stem)].append(keys)
        self._stems.pop("", None)

    def spellings(self) -> set[str]:
        return {*self._keys, *self._names, *self._stems}

    def named(self, heading: str) -> Heading | None:
        name, unit = name_and_unit(heading)
        whole, name = folded(heading), folded(name)
        if (keys := self._keys.get(name)) and are_alike(unit, own := unit_at(keys)) and unit != own:
            if unit in (HOURS_MINUTES, MINUTES_SECONDS) or not unit_of(keys[-1]):
                return Heading(keys, unit)
            return Heading(keys, fault=f"column {heading!r} names two units, {own} and {unit}; keep one")
        if keys := self._keys.get(whole) or (keys if keys and unit == unit_at(keys) else None):
            return Heading(keys)
        if keys := self._names.get(whole) or self._names.get(name):
            return Heading(keys, unit if unit != unit_at(keys) else "", is_key=False)
        if (alone := unit_named(heading)) in ("mph", "km/h", "‰"):
            name, unit = "gradient" if alone == "‰" else "speed", alone
        for keys in self._stems.get(name, ()) if unit else ():
            if are_alike(unit, unit_at(keys)):
                return Heading(keys, unit if unit != unit_at(keys) else "", is_key=False)
        # As in Direction (up/down).
        if (
            not unit
            and (keys := self._keys.get(folded(re.split(r"[(\[]", heading)[0])))
            and not unit_at(keys)
        ):
            return Heading(keys, is_key=False)
        if found := self._stems.get(whole):
            return Heading(found[0], is_key=False, lacks_unit=True)
        return None

    def meant(self, heading: str, present: Collection[Keys], *, by_unit: bool) -> Keys | None:
        """The column of which this is likely a misspelling. With `by_unit`, a like unit is half the proof."""
        name, unit = name_and_unit(heading)
        before_bracket = folded(re.split(r"[(\[]", name)[0])
        known = [*self._keys.items(), *self._names.items()]
        known += [(stem, keys) for stem, own in self._stems.items() for keys in own]
        best: tuple[float, Keys | None] = 0, None
        for spelling, keys in known:
            is_absent = keys not in present
            for given in {folded(heading[:200]), folded(name), *([before_bracket] if is_absent else [])}:
                likeness = SequenceMatcher(None, given, spelling).ratio()
                least = 0.85 if abs(len(given) - len(spelling)) > 1 else 0.75 if is_absent else 0.8
                if by_unit and is_absent and are_alike(unit, unit_at(keys)):
                    least = 0.55
                if likeness >= least and likeness > best[0] and (len(spelling) > 2 or likeness == 1):
                    best = likeness, keys
        return best[1]

    def row_in(self, sheet: Sheet) -> tuple[int, int]:
        """How many of them the best row of the sheet has, and its number."""
        best = (0, 0)
        for number, cells in islice(sheet.rows.items(), _TITLE_ROWS):
            found = (self.named(cell) for cell in islice(cells.values(), 500) if isinstance(cell, str))
            # The word Delay in a title does not outweigh the heading delay_s.
            named = {heading.keys: 1 if heading.lacks_unit else 2 for heading in found if heading}
            best = max(best, (len(named) * 1000 + sum(named.values()), -number))
        return best[0] // 1000, -best[1]
