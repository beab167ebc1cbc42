"""Layout files: `{boards, axle_counters}`, a result that holds such a layout, or a table."""

import os
from dataclasses import replace
from pathlib import Path

from designer.case import Layout
from designer.case.parsing import parse
from designer.errors import LAYOUT, refusal
from designer.files.case_file import case_text
from designer.files.document import Document, parse_document, read_bytes
from designer.files.encoding import encoded_as
from designer.files.output import write_whole
from designer.files.shapes import shape_of
from designer.files.tables.kinds import holds_tables, names_tables
from designer.files.tidying import validated


def load_layout(path: str | os.PathLike[str], *, encoding: str | None = None) -> Layout:
    """Read a layout file, or the layout of a saved design. Raises InputError."""
    with encoded_as(encoding):
        return layout_in(layout_document(Path(path)))


def layout_document(path: Path) -> Document:
    if not os.path.isdir(path):
        return about_layout(parse_layout_file(read_bytes(path), str(path)))
    from designer.files.tables import schedule, storage

    sheets = storage.folder_sheets(path, schedule.HEADINGS.spellings())
    return about_layout(schedule.schedule_document(sheets, str(path)))


def parse_layout_file(content: bytes, name: str) -> Document:
    # Excel saves tab-separated tables as .txt.
    is_text_table = name.lower().endswith(".txt") and b"\t" in content and b"boards" not in content
    if not (is_text_table or holds_tables(content, name)):
        return parse_document(content, name)
    from designer.files.tables import schedule, storage

    return schedule.schedule_document(storage.sheets_in(content, name, schedule.HEADINGS.spellings()), name)


def about_layout(document: Document) -> Document:
    """The same file as a result would hold it, under the key `layout`, and blamed only for that."""
    data, sources = document.data, document.sources
    if not (isinstance(data, dict) and LAYOUT in data):
        data, sources = {LAYOUT: data}, {(LAYOUT, *place): source for place, source in sources.items()}
    problems = tuple(replace(p, place=(LAYOUT, *p.place)) for p in document.problems)
    return replace(document, data=data, sources=sources, is_layout=True, problems=problems)


def layout_in(document: Document) -> Layout:
    data = document.data[LAYOUT]
    with document.blamed():
        if isinstance(data, dict) and "line" in data:
            raise refusal(
                (LAYOUT,), "this is a case; a layout lists boards, as `sigdesign design -o` saves them"
            )
        return validated(document, data, shape_of(Layout), lambda data: parse(Layout, data), (LAYOUT,))


def save_layout(layout: Layout, path: str | os.PathLike[str]) -> None:
    """Write .json, .csv, .xlsx, a folder for a name without an extension, or else YAML. Raises InputError."""
    path = Path(path)
    if names_tables(path):
        from designer.files.tables import schedule, storage

        storage.save_pages([schedule.schedule_page(layout)], path)
    else:
        write_whole(path, case_text(layout, as_json=path.suffix.lower() == ".json"))
