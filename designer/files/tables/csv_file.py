"""CSV text to sheets and back."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePath
from typing import Any

from designer.errors import refusal
from designer.files.encoding import decode
from designer.files.shapes import folded
from designer.files.tables.cells import FORMULA_STARTS
from designer.files.tables.headings import name_and_unit
from designer.files.tables.sheet import Page, Sheet
from designer.limits import current, enforce

_LIKELY_MARKS = {",": ".", ";": ",", "\t": "", "|": ""}


def read_csv(content: bytes, name: str, headings: set[str]) -> Sheet:
    """The separator is the one that brings out the most of the folded `headings`."""
    text = decode(content, name).rstrip("\x1a")
    if "\x00" in text:
        raise refusal((), "is not CSV text: it holds control characters", name)
    if declared := re.match(r'"?sep=([,;\t|])"?\s', text, re.IGNORECASE):
        separator = declared[1]
    else:
        fits = {separator: _fit(text[:50_000], separator, headings) for separator in _LIKELY_MARKS}
        separator = max(fits, key=lambda separator: fits[separator][0])
        # A table of one column shows no separator, so its commas are decimal commas.
        if set(fits.values()) == {(1, 1)} and ";" not in text and re.search(r"\d,\d", text):
            separator = ";"
    rows: dict[int, dict[int, Any]] = {}
    number, count, most = 0, 0, current().values
    try:
        for number, row in enumerate(_rows(text, separator), 1):
            if cells := {i: cell.strip() for i, cell in enumerate(row, 1) if cell.strip()}:
                rows[number] = cells
            if (count := count + len(cells)) > most:
                enforce("values", count, "holds at least {} values", source=name)
    except csv.Error:
        cause = "is not valid CSV: a quotation mark is not closed, or a cell is too long"
        raise refusal((), cause, f"{name}, row {number + 1}") from None
    return Sheet(PurePath(name).stem, name, rows, name, _LIKELY_MARKS[separator])


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    # An open quote would swallow the rows after it in silence, and so also this last one.
    lines = io.StringIO(text + "\n\x01", newline="")
    for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
        if row == ["\x01"]:
            return
        if row and row[-1].endswith("\n\x01"):
            raise csv.Error
        yield row


def _fit(text: str, separator: str, headings: set[str]) -> tuple[int, int]:
    """How many headings the best row has, and how many cells."""
    best = 0, 0
    try:
        for row in islice(_rows(text, separator), 200):
            named = sum(bool({folded(cell), folded(name_and_unit(cell)[0])} & headings) for cell in row)
            if named > best[0]:
                best = named, len(row)
    except csv.Error:
        pass  # the reading proper reports it
    return best


def csv_bytes(page: Page) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for row in [*([page.meanings] if page.meanings else []), page.headings, *page.rows]:
        writer.writerow(map(_guarded, row))
    return text.getvalue().encode("utf-8-sig")  # the mark tells Excel that it is UTF-8


def _guarded(cell: Any) -> Any:
    if isinstance(cell, bool):
        return str(cell).lower()
    if not isinstance(cell, str):
        return cell
    return "'" + cell if cell.startswith(FORMULA_STARTS) else cell
