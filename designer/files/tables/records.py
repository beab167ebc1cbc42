"""The rows of one sheet as records: the header is found, and each cell keeps its address."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from designer.errors import Place, Problem, unknown
from designer.files.shapes import Shape, folded, unit_of
from designer.files.tables.cells import EMPTY_RECORD, value_of
from designer.files.tables.plan import Keys
from designer.files.tables.sheet import Sheet, Unreadable

_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "meaning", "unit"}
_TITLE_ROWS = 50


def spellings(columns: Iterable[Keys]) -> dict[str, Keys]:
    """Folded headings: the dotted key or an end of it that is unique, with or without its unit after it."""
    ends = [(folded("".join(keys[n:])), keys, n) for keys in columns for n in range(len(keys))]
    counts = Counter(name for name, _, _ in ends)
    names = {name: keys for name, keys, n in ends if n == 0 or counts[name] == 1}
    return {name + folded(unit_of(keys[-1])): keys for name, keys in names.items()} | names


def header_of(sheet: Sheet, names: dict[str, Keys]) -> tuple[int, int]:
    """How many known headings the best row has, and its number."""
    fits = (
        (len({names.get(folded(cell)) for cell in cells.values() if isinstance(cell, str)} - {None}), number)
        for number, cells in islice(sheet.rows.items(), _TITLE_ROWS)
    )
    return max(fits, key=lambda fit: fit[0], default=(0, 0))


def _are_units(cells: dict[int, Any], columns: dict[Keys, int]) -> bool:
    """A row under the headings that repeats their units, and holds nothing else."""
    units = {column: unit_of(keys[-1]) for keys, column in columns.items()}
    shown = {column: str(cell).strip("[]() -") for column, cell in cells.items()}
    return any(units.values()) and all(
        not text or folded(text) == folded(units.get(column, "")) != "" or text == units.get(column)
        for column, text in shown.items()
    )


def note(text: str) -> None:
    logging.getLogger("designer").warning("note: %s", text)


@dataclass(frozen=True)
class Line:
    sheet: Sheet
    number: int
    columns: dict[Keys, int]

    def cell(self, keys: Keys) -> Any:
        return self.sheet.rows[self.number].get(self.columns.get(keys, 0))

    def at(self, keys: Keys = ()) -> str:
        return self.sheet.at(self.number, self.columns.get(keys))


@dataclass
class Records:
    """Collects the addresses and the problems of all the sheets of one file."""

    sources: dict[Place, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def fault(self, source: str, cause: str, place: Place = ()) -> None:
        self.problems.append(Problem(place, cause, source))

    def lines(self, sheet: Sheet, names: dict[str, Keys], *, strict: bool = True) -> Iterator[Line]:
        fit, top = header_of(sheet, names)
        known = list(dict.fromkeys(".".join(keys) for keys in names.values()))
        if not fit:
            if sheet.rows:
                self.fault(sheet.source, f"has no row of headings, such as {', '.join(known[:5])}")
            return
        columns: dict[Keys, int] = {}
        for column, cell in sheet.rows[top].items():
            heading = str(cell)
            if (keys := names.get(folded(heading))) is not None:
                if columns.setdefault(keys, column) != column:
                    self.fault(sheet.at(top, column), f"column {heading!r} is given twice")
            elif folded(heading) not in _REMARKS and not heading.startswith("#"):
                if strict:
                    self.fault(sheet.at(top, column), unknown("column", heading, known))
                else:
                    note(f"{sheet.at(top, column)}: column {heading[:40]!r} is not read")
        for number, cells in sheet.rows.items():
            first = str(cells[min(cells)])
            if number <= top or cells == sheet.rows[top] or first == "#" or first.startswith("# "):
                continue
            if number == top + 1 and _are_units(cells, columns):
                continue
            for column in cells.keys() - sheet.rows[top].keys():
                hint = "give it one, or quote a value that holds the separator, such as a decimal comma"
                self.fault(sheet.at(number, column), f"this value has no heading; {hint}")
            if any(column in cells for column in columns.values()):
                yield Line(sheet, number, columns)

    def record(self, line: Line, shapes: dict[Keys, Shape], place: Place) -> dict[str, Any]:
        record: dict[str, Any] = {}
        self.sources[place] = line.at()
        if list(line.sheet.rows[line.number].values()) != [EMPTY_RECORD]:
            for keys in line.columns:
                if keys in shapes:
                    self.read(record, keys, line.cell(keys), shapes[keys], line.sheet, line.at(keys), place)
        return record

    def read(
        self, record: dict[str, Any], keys: Keys, cell: Any, shape: Shape, sheet: Sheet, at: str, place: Place
    ) -> None:
        self.sources[(*place, *keys)] = at
        if isinstance(cell, Unreadable):
            self.fault(at, cell.cause, (*place, *keys))
        elif cell is not None:
            try:
                self.put(record, keys, value_of(cell, shape, sheet), at, place)
            except ValueError as error:
                self.fault(at, str(error), (*place, *keys))

    def put(self, record: Any, keys: Keys, value: Any, at: str, place: Place) -> None:
        for n, key in enumerate(keys[:-1], 1):
            self.sources.setdefault((*place, *keys[:n]), at)
            record = record.setdefault(key, {}) if isinstance(record, dict) else None
        if not isinstance(record, dict) or record.get(keys[-1]):
            self.fault(at, "is given twice", (*place, *keys))
        else:
            record[keys[-1]] = value
