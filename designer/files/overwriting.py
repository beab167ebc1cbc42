"""Outputs whose name is likely a slip: that of a case, or of another kind of file."""

import re
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from designer.errors import InputError, refusal
from designer.files.tables.kinds import is_workbook

_DOCUMENTS = (".pdf", ".html", ".htm", ".svg", ".dxf", ".docx")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_TRACKS_SHEET = re.compile(rb'<(?:\w+:)?sheet [^>]*\bname=" *tracks? *"', re.IGNORECASE)
_LINE_KEY = re.compile(rb'\bline"? *:', re.IGNORECASE)
_HEAD = 2**20


def refuse_case(path: Path) -> None:
    """A result can be made again, and a case cannot."""
    if _holds_case(path):
        raise refusal((), "holds a case, which would be lost; choose another name for the output", str(path))


def refuse_misnamed(path: Path | None, kind: str, *own: str) -> None:
    """A file of this `kind` would not open under such a name. `own` are the endings that suit it."""
    suffix = path.suffix.lower() if path and not path.is_dir() else ""
    if suffix in (*_DOCUMENTS, *_WORKBOOKS) and suffix not in own:
        raise refusal((), f"would hold {kind}, not {suffix}; end its name with {own[0]}", str(path))


def _holds_case(path: Path) -> bool:
    try:
        if path.is_dir():
            return any(path.glob("[Tt]racks.csv")) or any(path.glob("*-tracks.csv"))
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(_HEAD)
        if is_workbook(head):
            with ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
                return bool(_TRACKS_SHEET.search(part.read(_HEAD)))
        if not _LINE_KEY.search(head.replace(b"\0", b"")):
            return False
        from designer.files.document import parse_document, read_bytes

        data = parse_document(read_bytes(path), str(path)).data
    except (OSError, KeyError, BadZipFile, InputError):
        return False
    return isinstance(data, dict) and "line" in data
