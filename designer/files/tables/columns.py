"""The columns of one sheet: which are read and in what unit, which are passed over, and which are faults."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from designer.errors import unknown
from designer.files.notes import note
from designer.files.shapes import folded
from designer.files.tables.headings import Heading, Headings, name_and_unit, unit_at
from designer.files.tables.plan import Keys
from designer.files.tables.sheet import Sheet, Shown, letters
from designer.files.units import are_alike, unit_named

_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "meaning", "unit", "units"}
_NARROWING = ("direction", "track")
"""To pass over one of these would make a row hold more widely than its author meant."""
_FIGURE = re.compile(r"[-+\u2212]?[\d.,' ]*\d")


def is_figure(cell: Any) -> bool:
    """A number with nothing to tell its unit."""
    if isinstance(cell, Shown):
        return not cell.unit and is_figure(cell.figure)
    return type(cell) in (int, float) or (isinstance(cell, str) and bool(_FIGURE.fullmatch(cell)))


class Columns:
    """In a `loose` table, as one of measurements, columns of the user's own are the rule."""

    def __init__(
        self, sheet: Sheet, top: int, headings: Headings, fault: Callable[[str, str], None], *, loose: bool
    ) -> None:
        self.sheet, self.top, self._fault = sheet, top, fault
        self.numbers: dict[Keys, int] = {}
        self.units: dict[Keys, str] = {}
        self.unit_column: int | None = None
        self.first_row = top + 1
        self.is_whole = True
        """No column that may have been meant is left unread."""
        self._found: dict[int, Heading] = {}
        titles = {column: str(cell) for column, cell in sheet.rows[top].items()}
        named = {column: found for column, text in titles.items() if (found := headings.named(text))}
        for column in sorted(named, key=lambda column: (not named[column].is_key, named[column].lacks_unit)):
            self._take(column, named[column])
        for column, text in titles.items():
            if folded(text) in ("unit", "units"):
                self.unit_column = column
            if column not in self._found and folded(text) not in _REMARKS and not text.startswith("#"):
                self._other(column, text, None if column in named else headings, loose)
        self._row_of_units(top - 1)
        self.first_row += self._row_of_units(top + 1)
        for column, heading in self._found.items():
            if heading.lacks_unit:
                self._without_unit(column, heading.keys)

    def cells(self, column: int) -> list[Any]:
        rows = self.sheet.rows.items()
        return [cells[column] for number, cells in rows if number >= self.first_row and column in cells]

    def _take(self, column: int, heading: Heading) -> None:
        at, text = self.sheet.at(self.top, column), str(self.sheet.rows[self.top][column])
        if heading.lacks_unit and not any(re.search(r"\d", str(cell)) for cell in self.cells(column)):
            return  # such as a Location that holds names
        if (other := self.numbers.get(heading.keys)) is not None:
            if not heading.is_key and self.cells(column) and not self.cells(other):
                del self._found[other]  # the template's column is left empty, and this one added
            else:
                if heading.is_key or not (self._found[other].is_key or heading.lacks_unit):
                    self._fault(at, f"column {text!r} is given twice; column {letters(other)} is the same")
                    self._found[column] = replace(heading, lacks_unit=False)
                return
        if heading.fault:
            self._fault(at, heading.fault)
        self._found[column] = heading
        self.numbers[heading.keys], self.units[heading.keys] = column, heading.unit

    def _other(self, column: int, text: str, headings: Headings | None, loose: bool) -> None:
        at = self.sheet.at(self.top, column)
        meant = headings.meant(text, self.numbers, by_unit=not loose) if headings else None
        if meant and not (loose and meant in self.numbers):
            hint = "A heading that starts with # is passed over"
            self._fault(at, f"unknown column {text!r}; did you mean {'.'.join(meant)!r}? {hint}")
            if meant not in self.numbers:  # its rows are checked all the same
                unit = name_and_unit(text)[1]
                self.numbers[meant] = column
                self.units[meant] = unit if are_alike(unit, unit_at(meant)) else ""
            else:
                self.is_whole = False
        elif not self.cells(column):
            return
        elif headings and not loose and folded(text) in _NARROWING:
            known = (".".join(keys) for keys in headings.columns)
            self._fault(
                at, f"this table cannot be given by {folded(text)}; " + unknown("column", text, known)
            )
        else:
            note(f"{at}: column {text[:40]!r} is not read")

    def _row_of_units(self, number: int) -> bool:
        """Whether the row next to the headings holds their units and nothing else. They then count."""
        titles, units = self.sheet.rows[self.top], {}
        for column, cell in self.sheet.rows.get(number, {}).items():
            text = str(cell).strip("[]() -").removeprefix("in ")
            if text and cell != titles.get(column):  # a heading may be merged over both rows
                heading, unit = self._found.get(column), unit_named(text)
                if not unit or (heading and not are_alike(unit, unit_at(heading.keys))):
                    return False
                if heading:
                    units[column] = unit
        for column, unit in units.items():
            heading = self._found[column]
            own = heading.unit or unit_at(heading.keys)
            if unit != own and not heading.lacks_unit:
                note(
                    f"{self.sheet.at(number, column)}: {titles[column]} is read in {unit}, as this cell says"
                )
            self.units[heading.keys] = unit if unit != unit_at(heading.keys) else ""
            self._found[column] = replace(heading, lacks_unit=False)
        rest = self.sheet.rows.get(number, {})
        return bool(units) or (len(rest) > 1 and all(not str(cell).strip("[]() -") for cell in rest.values()))

    def _without_unit(self, column: int, keys: Keys) -> None:
        at, text, unit = self.sheet.at(self.top, column), self.sheet.rows[self.top][column], unit_at(keys)
        if self.unit_column or not any(map(is_figure, self.cells(column))):
            return
        if other := {"s": "min", "km/h": "mph", "‰": "%"}.get(unit):
            self._fault(at, f"column {text!r} needs its unit: write '{text} ({unit})' or '{text} ({other})'")
        else:
            note(f"{at}: column {text!r} names no unit, and is read in {unit}")
