"""Excel workbooks to sheets: what each cell shows, and what is hidden, struck out or merged."""

import io
import re
import warnings
from datetime import date, time, timedelta
from functools import cache
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from designer.errors import InputError, refusal
from designer.files.tables.formats import as_shown
from designer.files.tables.sheet import Looks, Sheet, Unreadable
from designer.limits import current, enforce

_BLANKS_PER_VALUE = 20
_LAST_COLUMN = 16_384
_NO_VALUE = Unreadable("is a formula with no saved value; open the workbook in a spreadsheet and save it")
_SUMMARY = re.compile(
    r"(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MAX|MIN|COUNTA?|STDEV[.A-Z]*)\((?:\d+,)?"
    r"(?:\$?([A-Z]+)\$?(\d+):\$?\1\$?(\d+)|[^\W\d][\w.]*\[[^\]@]+\])\)"
)
_TEXT = re.compile(rb"<(?:\w+:)?si[ >/]")
_STRIKE = re.compile(rb'<(?:\w+:)?strike(?! val="(?:0|false)")[ />]')


def read_workbook(content: bytes, name: str) -> list[Sheet]:
    try:
        with ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            # A member yields no more than the size that it declares.
            size = sum(member.file_size for member in archive.infolist())
            enforce("unpacked_bytes", size, "unpacks to {} bytes", source=name)
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
            reader = _Reader(name, _partly_struck(archive))
            return [reader.sheet(page) for page in book.worksheets]
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever a damaged part causes
        cause = "is not an Excel workbook that can be read; save it as .xlsx, without a password"
        raise refusal((), cause, name) from None


def _partly_struck(archive: ZipFile) -> set[str]:
    """The numbers of the shared texts in which some letters are struck out."""
    parts = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    xml = archive.read(parts[0]) if parts else b""
    texts = _TEXT.split(xml)[1:] if _STRIKE.search(xml) else []
    return {str(i) for i, text in enumerate(texts) if _STRIKE.search(text)}


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """Leaves times as numbers, and keeps each cell's XML for its formula."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        cell["formula"] = None if formula is None else formula.text or ""
        cell["shared"] = element.findtext("{*}v") if element.get("t") == "s" else None
        strike = element.find(".//{*}strike") if element.get("t") == "inlineStr" else None
        cell["struck"] = strike is not None and strike.get("val") not in ("0", "false")
        return cell


class _Reader:
    def __init__(self, name: str, struck_texts: set[str]) -> None:
        self._name, self._struck_texts = name, struck_texts
        self._count, self._most = 0.0, current().values

    def _spend(self, values: float) -> None:
        self._count += values
        if self._count > self._most:
            enforce("values", self._count, "spans at least {} values", source=self._name)

    def sheet(self, page: Any) -> Sheet:
        @cache
        def style(number: int) -> tuple[str, bool]:
            cell = ReadOnlyCell(page, 1, 1, None, style_id=number)
            return cell.number_format or "", bool(cell.font.strike)

        rows: dict[int, dict[int, Any]] = {}
        looks = Looks(is_hidden=page.sheet_state != "visible")
        with page._get_source() as xml:
            parser = _Parser(xml, page._shared_strings, data_only=True)
            for _, cells in parser.parse():
                self._spend((len(cells) + 1) / _BLANKS_PER_VALUE)
                for cell in cells:
                    if cell["value"] is None and cell["formula"] is None:
                        continue
                    code, struck = style(cell["style_id"] or 0)
                    if (value := _value(cell, code, page.parent.epoch)) is None:
                        continue
                    self._spend(1)
                    rows.setdefault(cell["row"], {})[cell["column"]] = value
                    if struck or cell["struck"] or cell["shared"] in self._struck_texts:
                        looks.struck.add((cell["row"], cell["column"]))
                    if cell["formula"] and _sums_up(cell):
                        looks.summaries.add(cell["row"])
        looks.hidden_rows.update(int(n) for n, row in parser.row_dimensions.items() if _is_hidden(row, "ht"))
        for column in parser.column_dimensions.values():
            if _is_hidden(column, "width"):
                span = range(int(column["min"]), min(int(column["max"]), _LAST_COLUMN) + 1)
                self._spend(len(span) / _BLANKS_PER_VALUE**2)
                looks.hidden_columns.update(span)
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            self._merge(rows, looks, *range_boundaries(merged.ref))
        source = f"{self._name}, sheet {page.title.strip()}"
        return Sheet(page.title, source, dict(sorted(rows.items())), self._name, looks=looks)

    def _merge(
        self, rows: dict[int, dict[int, Any]], looks: Looks, left: int, top: int, right: int, bottom: int
    ) -> None:
        """The first cell holds for each of its rows, and covers whatever the others still hold."""
        self._spend((bottom - top + 1) / _BLANKS_PER_VALUE)
        value = rows.get(top, {}).get(left)
        for number in filter(rows.__contains__, range(top, bottom + 1)):
            self._spend(len(rows[number]) / _BLANKS_PER_VALUE)
            rows[number] = {c: cell for c, cell in rows[number].items() if not left <= c <= right}
            if value is not None:
                rows[number][left] = value
                if right > left:
                    looks.merged[number, left] = right
            elif not rows[number]:
                del rows[number]


def _is_hidden(dimension: dict[str, str], size: str) -> bool:
    return dimension.get("hidden") in ("1", "true") or float(dimension.get(size) or 1) == 0


def _sums_up(cell: dict[str, Any]) -> bool:
    """A total or a mean of the cells above it."""
    if not (match := _SUMMARY.fullmatch(cell["formula"].removeprefix("_xlfn."))):
        return False
    if not match[1]:  # the totals row of a formatted table
        return bool(cell["formula"].startswith("SUBTOTAL"))
    column = range_boundaries(f"{match[1]}1")[0]
    return bool(column == cell["column"] and int(match[2]) < int(match[3]) < cell["row"])


def _value(cell: dict[str, Any], code: str, epoch: Any) -> Any:
    value = cell["value"]
    if value is None:
        return _NO_VALUE if cell["data_type"] == "n" else None  # or else the formula gives ""
    if cell["data_type"] == "e":
        return Unreadable(f"holds the spreadsheet error {value}")
    if isinstance(value, str):
        return value.replace("_x000D_", "").strip() or None
    if isinstance(value, date | time | timedelta):
        value = to_excel(value, epoch)
    return value if isinstance(value, bool) else as_shown(value, code, epoch)
