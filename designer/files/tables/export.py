"""Saving a result's tables."""

from itertools import takewhile
from pathlib import Path

from designer.case import Layout
from designer.errors import refusal
from designer.files.results.designs import SCHEDULE
from designer.files.results.table import NOTES, SUMMARY, Table
from designer.files.results.tabulating import tables_of
from designer.files.shapes import folded
from designer.files.tables.storage import save_pages
from designer.files.tables.supplier import save_schedules
from designer.supplier.results import SchedulesResult


def export_tables(result: object, path: Path, layout: Layout | None = None) -> None:
    """A CSV file takes the table that its name ends with, or else the result's main one."""
    if isinstance(result, SchedulesResult):
        save_schedules(result, path)
        return
    if not (tables := tables_of(result, layout)):
        raise refusal((), "this result has no tables; save it as .json", str(path))
    if path.suffix.lower() != ".csv" or path.is_dir():
        save_pages([table.page() for table in tables], path)
        return
    page = _named(tables, path).page()
    if (credit := _credit(result, layout)) and page.name not in (SCHEDULE, NOTES):
        page.rows.append([credit])  # the notes, which have it, are not in this file
    save_pages([page], path)


def _named(tables: list[Table], path: Path) -> Table:
    # Not the summary or those after it: `summary.csv` and `targets.csv` are likely names for the main table.
    choices = takewhile(lambda table: table.name != SUMMARY, tables)
    named = [table for table in choices if folded(path.stem).endswith(folded(table.name))]
    return max(named, key=lambda table: len(table.name), default=tables[0])


def _credit(result: object, layout: Layout | None) -> str | None:
    point = next(iter(getattr(result, "front", ())), result)
    return getattr(getattr(point, "layout", None) or layout or result, "credit", None)
