"""Pages as an Excel workbook."""

import io
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from designer.errors import refusal
from designer.files.tables.cells import FORMULA_STARTS
from designer.files.tables.finishing import finish
from designer.files.tables.sheet import Page

_LONGEST_CELL = 32_767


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


class _Writer(ExcelWriter):  # type: ignore[misc]
    """Makes each sheet in memory. openpyxl's own uses the folder for temporary files, which may be full."""

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        writer = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path[1:], writer.read())
        self.manifest.append(ws)


def bytes_of(book: Any) -> bytes:
    _Writer(book, ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED)).save()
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
