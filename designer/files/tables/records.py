"""The rows of sheets as records, in which each cell keeps its address."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from designer.errors import Place, Problem
from designer.files.document import Document
from designer.files.notes import first_of, note
from designer.files.shapes import Shape, is_placeholder, measure_of
from designer.files.tables.cells import EMPTY_RECORD, doubt_about, value_of
from designer.files.tables.columns import Columns
from designer.files.tables.headings import Headings, unit_at
from designer.files.tables.plan import Keys
from designer.files.tables.rows import data_rows
from designer.files.tables.sheet import Sheet, Unreadable
from designer.files.units import are_alike, unit_named


@dataclass(frozen=True)
class Line:
    sheet: Sheet
    number: int
    columns: Columns

    def cell(self, keys: Keys) -> Any:
        column = self.columns.numbers.get(keys, 0)
        cell, looks = self.sheet.rows[self.number].get(column), self.sheet.looks
        last = looks.merged.get((self.number, column), 0) if looks else 0
        if last and any(column < other <= last for other in self.columns.numbers.values()):
            return Unreadable("is merged across columns; unmerge it, and fill in each column")
        return cell

    def at(self, keys: Keys = ()) -> str:
        return self.sheet.at(self.number, self.columns.numbers.get(keys))

    @property
    def unit(self) -> str:
        """What the row's own cell under `unit` says."""
        cell = self.sheet.rows[self.number].get(self.columns.unit_column or 0, "")
        return unit_named(str(cell).strip("[]()")) or ""

    def unit_for(self, keys: Keys) -> str:
        own = self.columns.units.get(keys, "")
        if own or not self.columns.unit_column or self.unit == unit_at(keys):
            return own
        return self.unit if are_alike(self.unit, unit_at(keys)) else ""


@dataclass
class Records:
    """Collects the addresses, the problems and the notes of all the sheets of one file."""

    sources: dict[Place, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    incomplete: set[str] = field(default_factory=set)
    """The tables of which a fault has kept something from being read."""
    _remarks: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))

    def document(self, name: str, data: Any) -> Document:
        for (_, remark), sources in self._remarks.items():
            note(f"{first_of(sources)}: {remark}")
        problems, incomplete = tuple(self.problems), frozenset(self.incomplete)
        return Document(name, data, self.sources, is_tabular=True, problems=problems, incomplete=incomplete)

    def fault(self, source: str, cause: str, place: Place = ()) -> None:
        self.problems.append(Problem(place, cause, source))

    def lines(
        self, sheet: Sheet, headings: Headings, table: str = "", *, loose: bool = False
    ) -> Iterator[Line]:
        def lost(source: str, cause: str) -> None:
            self.incomplete.add(table)
            self.fault(source, cause)

        fit, top = headings.row_in(sheet)
        if not fit:
            if sheet.rows:
                known = ", ".join(".".join(keys) for keys in headings.columns[:5])
                lost(sheet.source, f"has no row of headings, such as {known}")
            return
        columns = Columns(sheet, top, headings, self.fault, loose=loose)
        if not columns.is_whole:
            self.incomplete.add(table)
        for number in data_rows(columns, lost, loose=loose):
            yield Line(sheet, number, columns)

    def record(self, line: Line, shapes: dict[Keys, Shape], place: Place) -> dict[str, Any]:
        record: dict[str, Any] = {}
        self.sources[place] = line.at()
        if list(line.sheet.rows[line.number].values()) != [EMPTY_RECORD]:
            for keys in line.columns.numbers:
                if keys in shapes:
                    self.read(record, keys, shapes[keys], line, keys, place, line.unit_for(keys))
        return record

    def read(
        self,
        record: dict[str, Any],
        keys: Keys,
        shape: Shape,
        line: Line,
        column: Keys,
        place: Place,
        unit: str,
    ) -> None:
        cell, at = line.cell(column), line.at(column)
        self.sources[(*place, *keys)] = at
        if isinstance(cell, Unreadable) and cell.date and keys[-1] in ("date", "revision"):
            cell = cell.date
        # In a column of text, a dash may be a name.
        is_text = (shape.item or shape).scalar is str and not shape.choices
        if isinstance(cell, str) and is_placeholder(cell) and (not is_text or keys == ("alternatives",)):
            self._remarks[line.sheet.source, f"{cell!r} is read as empty"].append(at)
        elif isinstance(cell, Unreadable):
            self.fault(at, cell.cause, (*place, *keys))
        elif cell is not None:
            if not is_text and (doubt := doubt_about(cell, keys[-1], unit)):
                self._remarks[line.sheet.source, doubt].append(at)
            try:
                self.put(record, keys, value_of(cell, shape, line.sheet, measure_of(keys), unit), at, place)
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
