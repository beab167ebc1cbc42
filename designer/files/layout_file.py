"""Layout files: `{boards, axle_counters}`, or a result that holds such a layout."""

import os
from dataclasses import replace
from pathlib import Path

from designer.case import Layout
from designer.case.parsing import parse
from designer.errors import LAYOUT, InputError, refusal
from designer.files.document import Document, parse_document, read_bytes


def load_layout(path: str | os.PathLike[str]) -> Layout:
    """Read a layout file, or the layout of a saved design. Raises InputError."""
    return layout_in(layout_document(Path(path)))


def layout_document(path: Path) -> Document:
    return about_layout(parse_document(read_bytes(path), str(path)))


def about_layout(document: Document) -> Document:
    """The same file as a result would hold it, under the key `layout`, and blamed only for that."""
    data, sources = document.data, document.sources
    if not (isinstance(data, dict) and LAYOUT in data):
        data, sources = {LAYOUT: data}, {(LAYOUT, *place): source for place, source in sources.items()}
    return Document(document.name, data, sources, is_layout=True)


def layout_in(document: Document) -> Layout:
    data = document.data[LAYOUT]
    with document.blamed():
        if isinstance(data, dict) and "line" in data:
            raise refusal(
                (LAYOUT,), "this is a case; a layout lists boards, as `sigdesign design -o` saves them"
            )
        try:
            return parse(Layout, data)
        except InputError as error:
            raise InputError(replace(p, place=(LAYOUT, *p.place)) for p in error.problems) from None
