"""Which files hold tables, and reading and writing them."""

from dataclasses import replace
from pathlib import Path

from designer.errors import InputError, Problem, refusal, refuse_any
from designer.files.document import read_bytes
from designer.files.output import write_folder, write_whole
from designer.files.tables.csv_file import csv_bytes, read_csv
from designer.files.tables.kinds import CSV_SUFFIXES, is_workbook
from designer.files.tables.sheet import Page, Sheet
from designer.limits import enforce


def sheets_in(content: bytes, name: str, headings: set[str]) -> list[Sheet]:
    enforce("file_bytes", len(content), "has {} bytes", source=name)
    if is_workbook(content):
        from designer.files.tables.workbook_reading import read_workbook

        return read_workbook(content, name)
    if name.lower().endswith((".xlsx", ".xlsm")):
        raise refusal((), "is not an Excel workbook, whatever its name says", name)
    return [read_csv(content, name, headings)]


def folder_sheets(folder: Path, headings: set[str]) -> list[Sheet]:
    try:
        paths = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in CSV_SUFFIXES]
        paths = [path for path in paths if not path.name.startswith((".", "~", "_", "#")) and path.is_file()]
        size = sum(path.stat().st_size for path in paths)
    except OSError as error:
        raise refusal((), f"cannot be read: {error.strerror}", str(folder)) from None
    if not paths:
        raise refusal((), "cannot be read: it is a folder with no CSV tables", str(folder))
    enforce("file_bytes", size, "has {} bytes", source=str(folder))
    sheets, count = [], 0
    problems: list[Problem] = []
    for path in paths:
        try:
            sheets.append(read_csv(read_bytes(path), str(path), headings))
            count += sum(map(len, sheets[-1].rows.values()))
        except InputError as error:
            problems += error.problems
        enforce("values", count, "holds at least {} values", source=str(folder))
    refuse_any(problems)
    # A spreadsheet that saves every sheet puts the workbook's name before each, as in case-tracks.csv.
    if (
        sheets[1:]
        and (book := sheets[0].name.rpartition("-")[0])
        and all(sheet.name.rpartition("-")[0] == book for sheet in sheets)
    ):
        return [replace(sheet, name=sheet.name[len(book) + 1 :].strip() or sheet.name) for sheet in sheets]
    return sheets


def save_pages(pages: list[Page], path: Path) -> None:
    """A workbook or a folder takes them all, and a CSV file the first."""
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix == ".xlsx":
        from designer.files.tables.workbook import workbook_bytes

        write_whole(path, workbook_bytes(pages))
    elif suffix == ".csv":
        write_whole(path, csv_bytes(pages[0]))
    elif not suffix:
        write_folder(path, {f"{page.name}.csv": csv_bytes(page) for page in pages})
    else:
        raise refusal((), "tables are written as .xlsx, as .csv or into a folder", str(path))
