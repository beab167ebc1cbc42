"""A case or a layout from one kind of file to another."""

from pathlib import Path

from designer.case import Case
from designer.errors import LAYOUT
from designer.files.case_file import case_in, save_case
from designer.files.document import parse_document, read_bytes
from designer.files.layout_file import about_layout, layout_in, save_layout
from designer.files.overwriting import refuse_case
from designer.files.shapes import folded
from designer.files.tables.kinds import holds_tables
from designer.files.tables.reading import case_document_of, headings_of
from designer.files.tables.schedule import HEADINGS, schedule_document
from designer.files.tables.storage import folder_sheets, sheets_in


def convert_file(source: Path, target: Path) -> str:
    """Returns what the file held: `case` or `layout`."""
    name, content = str(source), b"" if source.is_dir() else read_bytes(source)
    if source.is_dir() or holds_tables(content, name):
        headings = headings_of(Case) | HEADINGS.spellings()
        sheets = folder_sheets(source, headings) if source.is_dir() else sheets_in(content, name, headings)
        is_case = any(folded(sheet.name) in ("tracks", "trains", "speedlimits") for sheet in sheets)
        document = case_document_of(sheets, name) if is_case else schedule_document(sheets, name)
    else:
        document = parse_document(content, name)
        keys = set(map(folded, document.data)) if isinstance(document.data, dict) else set()
        is_case = "line" in keys or not keys & {"boards", LAYOUT}
    if is_case:
        save_case(case_in(document), target)
    else:
        refuse_case(target)
        save_layout(layout_in(about_layout(document)), target)
    return "case" if is_case else "layout"
