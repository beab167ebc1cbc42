"""Sheets as the data of a model."""

from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel

from designer.case import Case
from designer.errors import Place, refusal, unknown
from designer.files.document import Document
from designer.files.faults import hidden_faults
from designer.files.notes import note
from designer.files.shapes import folded, identified
from designer.files.tables.cells import text_of
from designer.files.tables.columns import is_figure
from designer.files.tables.headings import Headings, unit_at
from designer.files.tables.kinds import IS_LAYOUT
from designer.files.tables.plan import INSTRUCTIONS, SETTINGS, Table, plan_of
from designer.files.tables.records import Line, Records
from designer.files.tables.sheet import Sheet, Unreadable

_KEY, _VALUE = ("key",), ("value",)
_Owners = dict[str, tuple[dict[str, Any], Place]]


def _headings(table: Table) -> Headings:
    if table.name == SETTINGS:
        return Headings([_KEY, _VALUE], {"setting": _KEY, "parameter": _KEY})
    return Headings([*([(table.owner,)] if table.owner else []), *table.columns, *table.holders])


def headings_of(model: type[BaseModel]) -> set[str]:
    return {heading for table in plan_of(model).family() for heading in _headings(table).spellings()}


def case_document_of(sheets: list[Sheet], name: str) -> Document:
    names = {folded(sheet.name).removesuffix("s") for sheet in sheets}
    if names & {"schedule", "board"} and not names & {"track", "train"}:
        raise refusal((), IS_LAYOUT, name)
    return replace(document_of(Case, sheets, name), hidden_by=hidden_faults)


def document_of(model: type[BaseModel], sheets: list[Sheet], name: str) -> Document:
    root, reader = plan_of(model), _Reader()
    reader.assign(sheets, root.family())
    if not reader.sheets:
        wanted = ", ".join(child.name for child in root.children if root.holders[child.keys].required)
        raise refusal(
            (), f"has none of the tables of a case, such as {wanted}; see `sigdesign template`", name
        )
    data = reader.settings(root)
    for child in root.children:
        reader.table(child, {"": (data, ())})
    return reader.document(name, data)


class _Reader(Records):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, Sheet] = {}

    def assign(self, sheets: list[Sheet], tables: list[Table]) -> None:
        names = {folded(table.name).removesuffix("s"): table.name for table in tables}
        others = []
        for sheet in sheets:
            if (name := names.get(folded(sheet.name).removesuffix("s"))) and sheet.name[0] not in "#_":
                if self.sheets.setdefault(name, sheet) is not sheet:
                    self.incomplete.add(name)
                    self.fault(sheet.source, f"is a second table of {name}")
            elif sheet.rows and not sheet.name.startswith(("#", "_")) and folded(sheet.name) != INSTRUCTIONS:
                others.append(sheet)
        # To pass over a misnamed table would change the result in silence.
        absent = {folded(table.name): table for table in tables if table.name not in self.sheets}
        for sheet in others:
            meant = [absent[name] for name in get_close_matches(folded(sheet.name), absent, 1, 0.75)]
            meant += [t for t in absent.values() if _headings(t).row_in(sheet)[0] >= max(len(t.columns), 2)]
            if meant:
                self.sheets.setdefault(meant[0].name, sheet)  # its rows are checked all the same
                hint = f"did you mean {meant[0].name!r}? A name that starts with _ is passed over"
                self.fault(sheet.source, f"unknown table {sheet.name!r}; {hint}")
            else:
                note(f"{sheet.source} is not a table of a case, and is not read")

    def _lines(self, table: Table) -> list[Line]:
        sheet = self.sheets.get(table.name)
        return list(self.lines(sheet, _headings(table), table.name)) if sheet else []

    def settings(self, root: Table) -> dict[str, Any]:
        data: dict[str, Any] = {}
        shapes, seen = root.columns | root.holders, set()
        names = Headings(shapes)
        for line in self._lines(root):
            if len(line.columns.numbers) < 2:
                self.incomplete.add(SETTINGS)
                self.fault(line.sheet.source, "needs the headings key and value")
            key, cell = str(line.cell(_KEY) or ""), line.cell(_VALUE)
            if cell is None:
                if any(map(is_figure, line.sheet.rows[line.number].values())) and names.named(key):
                    note(f"{line.at(_VALUE)}: is empty, so {key} has its default, not the number beside it")
                continue
            if (found := names.named(key)) is None:
                self.incomplete.add(SETTINGS)
                self.fault(line.at(_KEY), unknown("setting", key, map(".".join, root.columns)))
            elif found.fault:
                self.fault(line.at(_KEY), found.fault.removeprefix("column "), found.keys)
            elif found.lacks_unit and is_figure(cell) and not line.unit:
                self.fault(
                    line.at(_KEY), f"needs its unit: write '{key} ({unit_at(found.keys)})'", found.keys
                )
            elif found.keys in seen:
                self.fault(line.at(_KEY), "is given twice", found.keys)
            else:
                seen.add(keys := found.keys)
                self.read(data, keys, shapes[keys], line, _VALUE, (), found.unit or line.unit_for(keys))
        return data

    def table(self, table: Table, owners: _Owners) -> None:
        lists: dict[str, list[Any]] = {}
        records: _Owners = {}
        shapes = table.columns | table.holders
        if not table.owner and table.name in self.sheets:
            self.sources.setdefault(table.keys, self.sheets[table.name].source)
        for line in self._lines(table):
            if (owner := self._owner(table, line, owners)) is None:
                continue
            holder, place = owners[owner]
            if owner not in lists:
                self.sources.setdefault((*place, *table.keys), line.at())
                self.put(holder, table.keys, lists.setdefault(owner, []), line.sheet.source, place)
            place = (*place, *table.keys, len(lists[owner]))
            record = self.record(line, shapes, place)
            lists[owner].append(next(iter(record.values()), None) if table.is_plain else record)
            if isinstance(name := record.get("id"), str):
                records.setdefault(name, (record, place))
        for child in table.children:
            self.table(child, records)

    def _owner(self, table: Table, line: Line, owners: _Owners) -> str | None:
        if not table.owner:
            return ""
        cell, at = line.cell((table.owner,)), line.at((table.owner,))
        if isinstance(cell, Unreadable):
            self.fault(at, cell.cause)
        elif cell is None:
            self.fault(at, f"needs the {table.owner} that the row belongs to")
        elif (owner := identified(text_of(cell), owners)) is not None:
            return owner
        elif len(self.problems) < 100:  # suggestions are slow
            self.fault(at, unknown(table.owner, text_of(cell), owners))
        self.incomplete.add(table.name)
        return None
