"""Telling tables from other files, without loading what reads them."""

from pathlib import Path

CSV_SUFFIXES = (".csv", ".tsv", ".txt")
IS_LAYOUT = "this is a layout; name the case first, and then the layout"
_SPREADSHEETS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def is_workbook(content: bytes) -> bool:
    """Also the old and the encrypted kind, so that they are refused by name."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def holds_tables(content: bytes, name: str) -> bool:
    return is_workbook(content) or name.lower().endswith(_SPREADSHEETS)


def names_spreadsheet(path: Path) -> bool:
    return path.suffix.lower() in _SPREADSHEETS or path.is_dir()


def names_tables(path: Path) -> bool:
    """A new name without an extension is a folder."""
    return names_spreadsheet(path) or not (path.suffix or path.exists())
