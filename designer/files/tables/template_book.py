"""The template as a workbook: instructions, drop-down lists, and formats that keep what is typed."""

from collections import defaultdict
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink

from designer.case import Case
from designer.files.shapes import Shape, table_named_by
from designer.files.tables.plan import INSTRUCTIONS, SETTINGS, Table, plan_of
from designer.files.tables.sheet import Page
from designer.files.tables.workbook import book_of, bytes_of

if TYPE_CHECKING:
    from designer.files.tables.template import Section

_TOP = 2
"""The row of the headings, under their meanings."""
_LAST_ROW = 5000
_LINE_PT = 15
_TYPED_WITH_COLONS = {"headway_s", "tolerance_s", "dwell_s", "min_dwell_s", "at_s", "period_s", "permille"}
_DARK, _PALE = PatternFill("solid", fgColor="1F4E79"), PatternFill("solid", fgColor="DDE5EE")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def template_bytes(pages: list[Page], sections: list["Section"]) -> bytes:
    book = book_of(pages)
    tables = {table.name: table for table in plan_of(Case).family()}
    for page in pages:
        if page.headings[0] == "id":
            # Counted from the heading, so that it grows with the sheet and outlives the example's rows.
            ids = f"OFFSET({page.name}!$A${_TOP},1,0,MAX(1,COUNTA({page.name}!$A:$A)-{_TOP}),1)"
            book.defined_names.add(DefinedName(f"ids_of_{page.name}", attr_text=ids))
    for page in pages:
        (_settings if page.name == SETTINGS else _table)(book[page.name], page, tables[page.name])
    _instructions(book.create_sheet(INSTRUCTIONS, 0), sections)
    for sheet in book:
        sheet.sheet_view.tabSelected = sheet.title == INSTRUCTIONS
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight, sheet.page_setup.paperSize = 0, sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "portrait" if sheet.title == INSTRUCTIONS else "landscape"
    book.active = 0
    return bytes_of(book)


def _stays_text(key: str, shape: Shape) -> bool:
    """Excel would make a date of the id 1-2, and hours of the headway 2:45 or the gradient 1:200."""
    return shape.scalar not in (int, float) or bool(shape.item) or key in _TYPED_WITH_COLONS


def _settings(sheet: Any, page: Page, table: Table) -> None:
    shapes = {".".join(keys): shape for keys, shape in (table.columns | table.holders).items()}
    lists = defaultdict(list)
    sheet.column_dimensions["B"].width, sheet.column_dimensions["C"].width = 28, 90
    for number, (key, _, meaning) in enumerate(page.rows, 2):
        cell = sheet.cell(number, 2)
        cell.alignment = Alignment(horizontal="left", vertical="top")
        cell.fill = PatternFill("solid", fgColor="FFF9E5")
        if _stays_text(key.rpartition(".")[2], shapes[key]):
            cell.number_format = "@"
        sheet.cell(number, 1).alignment = sheet.cell(number, 3).alignment = _WRAPPED
        sheet.cell(number, 3).font = Font("Calibri", 11, italic=True, color="555555")
        sheet.row_dimensions[number].height = _LINE_PT * len(wrap(meaning, 90))
        lists[_choices(shapes[key])].append(cell.coordinate)
    _offer(sheet, lists)


def _table(sheet: Any, page: Page, table: Table) -> None:
    shapes = {".".join(keys): shape for keys, shape in (table.columns | table.holders).items()}
    shapes[table.owner] = Shape(str, required=True)
    lists, lines = defaultdict(list), 1
    for column, (heading, meaning) in enumerate(zip(page.headings, page.meanings, strict=True), 1):
        shape, letter = shapes[heading], get_column_letter(column)
        key, style = heading.rpartition(".")[2], sheet.column_dimensions[letter]
        longest = max((len(str(row[column - 1] or "")) for row in page.rows), default=0)
        wanted = 100 if table.is_plain else max(len(heading) + 3, longest + 3, min(len(meaning) // 4, 30), 17)
        style.width = min(wanted, 100)
        lines = max(lines, len(wrap(meaning, int(style.width) - 1)))
        style.number_format = "@" if _stays_text(key, shape) else "General"
        style.alignment = Alignment(horizontal="left")
        for number in range(_TOP + 1, _TOP + 1 + len(page.rows)):
            cell = sheet.cell(number, column)
            cell.number_format, cell.alignment = style.number_format, Alignment(horizontal="left")
        sheet.cell(1, column).font = Font("Calibri", 10, italic=True, color="555555")
        sheet.cell(1, column).border = sheet.cell(_TOP, column).border = Border(right=Side("thin", "BBBBBB"))
        is_needed = shape.required and ("." not in heading or heading == "braking.model")
        cell = sheet.cell(_TOP, column)
        cell.font = Font("Calibri", 11, bold=True, color="FFFFFF" if is_needed else "000000")
        cell.fill = _DARK if is_needed else _PALE
        ids = f"ids_of_{table_named_by(key)}"
        refers = shape.scalar is str and ids in sheet.parent.defined_names
        lists[_choices(shape) or (ids if refers else "")].append(f"{letter}{_TOP + 1}:{letter}{_LAST_ROW}")
    sheet.row_dimensions[1].height = 13.5 * lines + 4
    sheet.freeze_panes = f"{'B' if page.headings[0] in ('id', table.owner) else 'A'}{_TOP + 1}"
    _offer(sheet, lists)


def _choices(shape: Shape) -> str:
    choices = ("true", "false") if shape.scalar is bool else shape.choices
    return f'"{",".join(choices)}"' if choices else ""


def _offer(sheet: Any, lists: dict[str, list[str]]) -> None:
    for source, ranges in lists.items():
        if source:
            # An id may be typed before its row is, so the list only warns.
            is_id = source.startswith("ids_of_")
            rule = DataValidation(
                type="list",
                formula1=source,
                sqref=" ".join(ranges),
                allow_blank=True,
                showErrorMessage=True,
                errorStyle="warning" if is_id else "stop",
                error=f"This is not an id in the sheet {source.removeprefix('ids_of_')}."
                if is_id
                else "Choose one from the list.",
            )
            sheet.add_data_validation(rule)


def _instructions(sheet: Any, sections: list["Section"]) -> None:
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 22, 105
    sheet["A1"] = "sigdesign: marker boards and axle counters for the headways that you need"
    sheet["A1"].font = Font("Calibri", 15, bold=True, color="1F4E79")
    number = 1
    for section in sections:
        number += 2
        sheet.cell(number, 1, section.title).font = Font("Calibri", 11, bold=True, color="FFFFFF")
        sheet.cell(number, 1).fill = sheet.cell(number, 2).fill = _DARK
        for label, text in section.rows:
            number += 1
            cell = sheet.cell(number, 1, label)
            cell.font = Font("Calibri", 11, bold=True)
            if label in sheet.parent.sheetnames:
                cell.hyperlink = Hyperlink(cell.coordinate, location=f"{label}!A1")
                cell.font = Font("Calibri", 11, color="0563C1", underline="single")
            cell.alignment = sheet.cell(number, 2, text).alignment = _WRAPPED
            sheet.row_dimensions[number].height = _LINE_PT * max(len(wrap(text, 110)), 1) + 2
