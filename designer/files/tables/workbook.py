"""Excel workbooks to sheets and back."""

import io
import re
import warnings
from datetime import date, time, timedelta
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, range_boundaries

from designer.errors import InputError, refusal
from designer.files.tables.cells import FORMULA_STARTS
from designer.files.tables.finishing import finish
from designer.files.tables.sheet import Page, Sheet, Unreadable
from designer.limits import current, enforce

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LONGEST_CELL = 32_767
_BLANKS_PER_VALUE = 20
_NO_VALUE = Unreadable("is a formula with no saved value; open the workbook in a spreadsheet and save it")


def read_workbook(content: bytes, name: str) -> list[Sheet]:
    try:
        with ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            # A member yields no more than the size that it declares.
            size = sum(member.file_size for member in archive.infolist())
            enforce("unpacked_bytes", size, "unpacks to {} bytes", source=name)
            return _Reader(content, name, archive).sheets()
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever a damaged part causes
        cause = "is not an Excel workbook that can be read; save it as .xlsx, without a password"
        raise refusal((), cause, name) from None


class _Reader:
    def __init__(self, content: bytes, name: str, archive: ZipFile) -> None:
        self._content, self._name, self._archive = content, name, archive
        self._count, self._most = 0.0, current().values

    def _open(self, *, values: bool) -> Any:
        file = io.BytesIO(self._content)
        return openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)

    def _spend(self, values: float) -> None:
        self._count += values
        if self._count > self._most:
            enforce("values", self._count, "spans at least {} values", source=self._name)

    def sheets(self) -> list[Sheet]:
        sheets, formulas = [], None
        for page in self._open(values=True).worksheets:
            rows: dict[int, dict[int, Any]] = {}
            texts = set()
            for cell in self._cells(page):
                if (value := _value(cell)) is not None:
                    self._spend(1)
                    rows.setdefault(cell.row, {})[cell.column] = value
                elif cell.data_type != "n":
                    texts.add((cell.row, cell.column))  # such as a formula that gives ""
            xml = self._archive.read(page._worksheet_path)
            if _FORMULA.search(xml):
                formulas = formulas or self._open(values=False)
                for cell in self._cells(formulas[page.title]):
                    if cell.data_type == "f" and (cell.row, cell.column) not in texts:
                        rows.setdefault(cell.row, {}).setdefault(cell.column, _NO_VALUE)
            for merged in _MERGED.findall(xml):
                left, top, right, bottom = range_boundaries(merged.decode())
                if left == right and left in rows.get(top, {}):  # one value for several rows
                    self._spend(bottom - top)
                    for row in rows.keys() & range(top, bottom + 1):
                        rows[row][left] = rows[top][left]
            source = f"{self._name}, sheet {page.title.strip()}"
            sheets.append(Sheet(page.title, source, dict(sorted(rows.items())), self._name))
        return sheets

    def _cells(self, page: Any) -> Any:
        page.reset_dimensions()  # programs declare wrong ones
        for row in page.iter_rows():
            self._spend((len(row) + 1) / _BLANKS_PER_VALUE)
            yield from (cell for cell in row if hasattr(cell, "row"))


def _value(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"holds the spreadsheet error {value}")
    if isinstance(value, str):
        return value.replace("_x000D_", "").strip() or None
    if isinstance(value, time):
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    if isinstance(value, timedelta):
        # As the cell shows it: Excel takes a typed 2:45 for hours and minutes.
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        shown = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
        if seconds or "s" in cell.number_format.lower():
            return f"{shown}:{seconds:06.3f}".removesuffix(".000")
        return shown
    if isinstance(value, date):
        return Unreadable(f"has become the date {value:%Y-%m-%d}; format the cell as text and type it again")
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{value * 100:.10f}".rstrip("0") + "0000%"
    return value


def workbook_bytes(pages: list[Page]) -> bytes:
    return bytes_of(book_of(pages))


def book_of(pages: list[Page]) -> Any:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet(page.name)
        above = [*([line] for line in page.title), *filter(None, [page.meanings])]
        top = len(above) + 1
        for number, row in enumerate([*above, page.headings, *page.rows], 1):
            for column, value in enumerate(row, 1):
                if value is not None:
                    _put(sheet.cell(number, column), value)
        for column, heading in enumerate(page.headings, 1):
            cell = sheet.cell(top, column)
            cell.font, cell.fill = Font("Calibri", 11, bold=True), PatternFill("solid", fgColor="DDE5EE")
            width = max([len(heading), *(len(str(row[column - 1] or "")) for row in page.rows[:200])])
            least = 22 if page.meanings else 11
            sheet.column_dimensions[get_column_letter(column)].width = min(max(width + 3, least), 70)
            if page.meanings:
                note = sheet.cell(top - 1, column)
                note.font = Font("Calibri", 11, italic=True, color="555555")
                note.alignment = Alignment(wrap_text=True, vertical="top")
        sheet.freeze_panes = f"A{top + 1}"
        if page.title:
            finish(sheet, page, top)
    return book


def bytes_of(book: Any) -> bytes:
    book.save(file := io.BytesIO())
    return file.getvalue()


def _put(cell: Any, value: Any) -> None:
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        # openpyxl would drop the last digit.
        cell.value = repr(value)
        cell.data_type = "n"
    elif isinstance(value, str):
        if len(value) > _LONGEST_CELL:
            raise refusal((), f"a cell of sheet {cell.parent.title} is too long for a workbook; write CSV")
        cell.value = value
        cell.data_type, cell.number_format = "s", "@"
        if value.startswith(FORMULA_STARTS):
            cell.quotePrefix = True  # it stays text when it is edited
    else:
        cell.value = value
