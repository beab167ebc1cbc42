"""The rows of one sheet: which are data, and which are footnotes, totals or out of sight."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from math import isclose
from typing import Any

from designer.errors import some
from designer.files.notes import note
from designer.files.shapes import is_placeholder
from designer.files.tables.cells import EMPTY_RECORD
from designer.files.tables.columns import Columns, is_figure
from designer.files.tables.headings import unit_at
from designer.files.tables.sheet import Sheet, letters

_FOOTNOTE = re.compile(
    r"(sources?|notes?|n\.?b\.?|remarks?|comments?|key|legend) ?\d*:|[*†¹²³]|\(?\d\) ", re.I
)
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|(sum|average|mean|median|count):?", re.I)
_STARTS_AS_NUMBER = re.compile(r"(km)?\W*\d", re.I)


def rows_named(numbers: Iterable[int]) -> str:
    """As `rows 4, 7 to 9`."""
    ordered = sorted(set(numbers))
    runs = [[n for _, n in run] for _, run in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])]
    names = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return f"row{'s' if ordered[1:] else ''} {some(names, 12)}"


def data_rows(columns: Columns, fault: Callable[[str, str], None], *, loose: bool) -> Iterator[int]:
    sheet, read = columns.sheet, set(columns.numbers.values())
    titles, numeric = sheet.rows[columns.top], {c for keys, c in columns.numbers.items() if unit_at(keys)}
    # A table of free text has no footnotes, and the settings' own keys tell theirs.
    has_asides = len(read) > 1 or bool(numeric)
    rows, asides, unread, stray = list[int](), list[int](), list[int](), set[int]()
    for number, cells in sheet.rows.items():
        first = str(cells[min(cells)])
        if first == "#" or first.startswith("# ") or cells == titles:
            continue
        if number < columns.first_row:
            if number < columns.top:
                _above(sheet, number, titles, numeric, fault)
        elif has_asides and _is_aside(sheet, number, read, numeric, loose):
            asides.append(number)
        else:
            for column in cells.keys() - titles.keys():
                if _may_be_data(sheet, cells[column], column, titles):
                    hint = "give it one, or quote a value that holds the separator, such as a decimal comma"
                    fault(sheet.at(number, column), f"this value has no heading; {hint}")
                else:
                    stray.add(column)
            given = [cells[column] for column in read & cells.keys()]
            is_data = bool(given) and not (len(read) > 1 and all(is_placeholder(str(c)) for c in given))
            (rows if is_data else unread).append(number)
    if asides:
        text = str(min(sheet.rows[asides[0]].items())[1])
        note(
            f"{sheet.source}, {rows_named(asides)}: passed over as a footnote, title or total: {text[:60]!r}"
        )
    if rows and has_asides and _TOTAL.fullmatch(label := str(min(sheet.rows[rows[-1]].items())[1])):
        note(f"{sheet.at(rows[-1])}: {label!r} is read as a name; if the row is a total, start it with '# '")
    if unread:
        note(f"{sheet.source}, {rows_named(unread)}: passed over, with no value in a column that is read")
    if stray:
        names = some([letters(column) for column in sorted(stray)])
        note(f"{sheet.source}, column {names}: has no heading, and is not read")
    _out_of_sight(sheet, rows, read)
    yield from rows


def _above(
    sheet: Sheet, number: int, titles: dict[int, Any], numeric: set[int], fault: Callable[[str, str], None]
) -> None:
    """Sorting a sheet can carry its headings down among its rows."""
    cells = sheet.rows[number]
    figures = [cells[column] for column in numeric & cells.keys()]
    if figures and cells.keys() <= titles.keys() and all(map(is_figure, figures)):
        if len(cells) > 2:
            fault(
                sheet.at(number), "this row stands above the headings; move it below them, or start it with #"
            )
        else:
            note(f"{sheet.at(number)}: stands above the headings, and is not read")


def _is_aside(sheet: Sheet, number: int, read: set[int], numeric: set[int], loose: bool) -> bool:
    cells, looks = sheet.rows[number], sheet.looks
    column, text = min(cells.items())
    if looks and number in looks.summaries and (loose or not read <= cells.keys()):
        return True
    if not isinstance(text, str) or is_placeholder(text) or text == EMPTY_RECORD:
        return False
    is_misfit = column not in read or (column in numeric and not _STARTS_AS_NUMBER.match(text))
    if _TOTAL.fullmatch(text):
        has_text = any(other in cells for other in read - numeric - {column})
        is_lone = loose and not _in_column(sheet, column, text, number)
        return is_misfit or (not has_text and (is_lone or _adds_up(sheet, number, numeric)))
    is_apart = number - 1 not in sheet.rows
    if len(cells) > 1:  # the commas of a footnote part it in a CSV file
        is_text = not any(_STARTS_AS_NUMBER.match(str(cells[c])) for c in numeric & cells.keys())
        return bool(_FOOTNOTE.match(text)) and is_text and (is_misfit or is_apart or loose)
    if column not in read:
        return not loose or len(text.split()) > 3 or bool(_FOOTNOTE.match(text))
    words = sum(bool(re.search(r"[^\W\d_]{2}", word)) for word in text.split())
    is_prose = bool(_FOOTNOTE.match(text)) or ": " in text or words > 3
    if len(read) == 1:
        return is_prose
    return (
        is_prose or bool(looks and (number, column) in looks.merged) or is_misfit or (is_apart and words > 1)
    )


def _adds_up(sheet: Sheet, number: int, numeric: set[int]) -> bool:
    """Whether the row's numbers are the sums of those above it. Only the last rows are tried."""

    def value(cell: Any) -> float:
        with suppress(ValueError):
            return float(str(getattr(cell, "figure", cell)).replace(",", "."))
        return 0

    if not (columns := numeric & sheet.rows[number].keys()) or number < next(reversed(sheet.rows)) - 20:
        return False
    above = [cells for other, cells in sheet.rows.items() if other < number]
    sums = {column: sum(value(cells.get(column)) for cells in above) for column in columns}
    return all(isclose(value(sheet.rows[number][column]), sums[column], rel_tol=1e-3) for column in columns)


def _in_column(sheet: Sheet, column: int, text: str, number: int) -> bool:
    return any(sheet.rows.get(other, {}).get(column) == text for other in range(number - 20, number))


def _may_be_data(sheet: Sheet, cell: Any, column: int, titles: dict[int, Any]) -> bool:
    """In a text file, a value beyond the headings shows that the row has slipped."""
    if column < min(titles):
        return False
    if sheet.looks is None:
        return True
    return column <= max(titles) + 1 and not (isinstance(cell, str) and not _STARTS_AS_NUMBER.match(cell))


def _out_of_sight(sheet: Sheet, rows: list[int], read: set[int]) -> None:
    if not (looks := sheet.looks) or not rows:
        return
    leave_out = "to leave a row out, delete it or start it with '# '"
    if looks.is_hidden:
        note(f"{sheet.source}: is hidden, and read all the same")
    if hidden := looks.hidden_rows.intersection(rows):
        note(f"{sheet.source}, {rows_named(hidden)}: hidden or filtered, and read all the same; {leave_out}")
    if struck := {row for row, column in looks.struck if column in read}.intersection(rows):
        note(f"{sheet.source}, {rows_named(struck)}: struck out, and read all the same; {leave_out}")
    filled = (c for c in sorted(looks.hidden_columns & read) if any(c in sheet.rows[row] for row in rows))
    if names := [letters(column) for column in filled]:
        note(f"{sheet.source}, column {some(names, 12)}: hidden, and read all the same")
