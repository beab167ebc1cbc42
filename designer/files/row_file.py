"""A file that is one table of measurements, read as leniently as a case's tables."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field, create_model

from designer.case.fields import Value
from designer.case.parsing import parse
from designer.errors import refusal
from designer.files.document import Document, read_bytes
from designer.files.shapes import shape_of
from designer.files.tables.reading import document_of, headings_of
from designer.files.tables.storage import sheets_in
from designer.files.tidying import validated

Row = TypeVar("Row", bound=Value)


@cache
def _table_of(row: type[Value]) -> Any:
    return create_model("Rows", __base__=Value, rows=(tuple[row, ...], Field(min_length=1)))  # type: ignore[valid-type]


def read_rows(path: Path, row: type[Row]) -> tuple[tuple[Row, ...], Document]:
    """From CSV, or a workbook's first sheet that holds anything. Row i has the place `("rows", i)`."""
    table = _table_of(row)
    sheets = [sheet for sheet in sheets_in(read_bytes(path), str(path), headings_of(table)) if sheet.rows]
    if not sheets:
        raise refusal((), "is empty", str(path))
    document = document_of(table, [replace(sheets[0], name="rows")], str(path))
    if not document.data.get("rows") and not document.problems:
        raise refusal((), "has no rows under its headings", str(path))
    with document.blamed():
        return validated(
            document, document.data, shape_of(table), lambda data: parse(table, data)
        ).rows, document
