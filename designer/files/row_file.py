"""A file that is one table of measurements, read as leniently as a case's tables."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field, create_model

from designer.case.fields import Value
from designer.case.parsing import parse
from designer.errors import InputError, refusal
from designer.files.document import Document, read_bytes
from designer.files.notes import note
from designer.files.shapes import shape_of
from designer.files.tables.headings import Headings
from designer.files.tables.plan import Keys
from designer.files.tables.records import Line, Records
from designer.files.tables.rows import rows_named
from designer.files.tables.storage import sheets_in
from designer.files.tidying import validated

Row = TypeVar("Row", bound=Value)


@cache
def _table_of(row: type[Value]) -> Any:
    return create_model("Rows", __base__=Value, rows=(tuple[row, ...], Field(min_length=1)))  # type: ignore[valid-type]


def read_rows(
    path: Path, row: type[Row], lacks_value: Callable[[Line], bool] | None = None
) -> tuple[tuple[Row, ...], Document]:
    """From CSV, or a workbook's first sheet with any of the headings. Row i has the place `("rows", i)`.

    Rows that `lacks_value` are passed over with a note.
    """
    shapes: dict[Keys, Any] = {(key,): shape for key, shape in shape_of(row).fields.items()}
    headings, reader = Headings(shapes), Records()
    sheets = [sheet for sheet in sheets_in(read_bytes(path), str(path), headings.spellings()) if sheet.rows]
    if not sheets:
        raise refusal((), "is empty", str(path))
    sheet = max(sheets, key=lambda s: (min(headings.row_in(s)[0], 1), not (s.looks and s.looks.is_hidden)))
    for other in sheets:
        if other is not sheet and not other.name.startswith(("_", "#")):
            note(f"{other.source} is not read; the table is taken from the sheet {sheet.name}")
    rows: list[dict[str, Any]] = []
    empty, last = [], 0
    for line in reader.lines(sheet, headings, loose=True):
        if lacks_value and last and len(sheet.rows[line.columns.top]) == 1:  # its empty cell is an empty row
            empty += [number for number in range(last + 1, line.number)[:1000] if number not in sheet.rows]
        if lacks_value and lacks_value(line):
            empty.append(line.number)
        else:
            rows.append(reader.record(line, shapes, ("rows", len(rows))))
        last = line.number
    if empty:
        note(f"{sheet.source}, {rows_named(empty)}: passed over, as a value is empty; it does not count as 0")
    reader.sources[("rows",)] = sheet.source
    document, table = reader.document(str(path), {"rows": rows}), _table_of(row)
    with document.blamed():
        if not rows:
            raise InputError(document.problems or refusal((), "has no rows under its headings").problems)
        return validated(
            document, document.data, shape_of(table), lambda data: parse(table, data)
        ).rows, document
