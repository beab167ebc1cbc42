"""A layout as one table: the equipment schedule."""

from typing import Any

from designer.case import AxleCounter, Board, Layout
from designer.errors import refusal, some, unknown
from designer.files.document import Document
from designer.files.notes import note
from designer.files.shapes import folded, shape_of
from designer.files.tables.cells import cell_of
from designer.files.tables.headings import Headings
from designer.files.tables.plan import Keys
from designer.files.tables.records import Records
from designer.files.tables.sheet import Page, Sheet

_KIND = ("kind",)
_NO_COUNTERS, _CREDIT = "no_axle_counters", "credit"
_LISTS = {"boards": ("marker_board", Board), "axle_counters": ("axle_counter", AxleCounter)}
_KINDS = {
    **dict.fromkeys(("markerboard", "board", "marker", "signal"), "boards"),
    **dict.fromkeys(("axlecounter", "counter", "detector"), "axle_counters"),
}
_FIELDS = shape_of(Board).fields | shape_of(AxleCounter).fields
HEADINGS = Headings(((key,) for key in _FIELDS), dict.fromkeys(("kind", "type", "equipment"), _KIND))


def schedule_page(layout: Layout) -> Page:
    data = layout.model_dump(mode="json")
    rows = [
        [kind, *(cell_of(item.get(key), shape) for key, shape in _FIELDS.items())]
        for name, (kind, _) in _LISTS.items()
        for item in data[name] or ()
    ]
    if layout.axle_counters == ():  # left out, they would be assumed
        rows.append([_NO_COUNTERS, *[None] * len(_FIELDS)])
    if layout.credit:
        rows.append([_CREDIT, *(layout.credit if key == "name" else None for key in _FIELDS)])
    return Page("schedule", [*_KIND, *_FIELDS], rows)


def _kind(name: str) -> str | None:
    return _KINDS.get(folded(name).removesuffix("s"))


def schedule_document(sheets: list[Sheet], name: str) -> Document:
    named = [sheet for sheet in sheets if _kind(sheet.name) or folded(sheet.name) in ("schedule", "layout")]
    if not named and any(folded(sheet.name) == "tracks" for sheet in sheets):
        raise refusal((), "this is a case; a layout lists boards, as `sigdesign design -o` saves them", name)
    chosen = named or [sheet for sheet in sheets if HEADINGS.row_in(sheet)[0] >= 2]
    if not chosen:
        raise refusal((), "has no table with the headings track, direction and km", name)
    if not named and len(chosen) > 1:
        raise refusal((), "has several tables that could be the layout; name one `schedule`", name)
    if all(folded(sheet.name) != "schedule" for sheet in chosen):  # which heads a workbook of results
        others = [s.name for s in sheets if s.rows and s not in chosen and not s.name.startswith(("_", "#"))]
        if others:
            note(f"{name}: these tables are not read as part of the layout: {some(others, 12)}")
    data: dict[str, Any] = {"boards": []}
    reader = Records()
    for sheet in chosen:
        for line in reader.lines(sheet, HEADINGS, loose=True):
            kind = str(line.cell(_KIND) or "")
            if folded(kind) == folded(_NO_COUNTERS):
                data.setdefault("axle_counters", [])
            elif folded(kind) == _CREDIT:
                data[_CREDIT] = str(line.cell(("name",)) or "")
            elif key := (_kind(kind) if kind else _kind(sheet.name) or "boards"):
                rows = data.setdefault(key, [])
                shapes: dict[Keys, Any] = {
                    (k,): shape for k, shape in shape_of(_LISTS[key][1]).fields.items()
                }
                rows.append(reader.record(line, shapes, (key, len(rows))))
            else:
                reader.fault(line.at(_KIND), unknown("kind", kind, [kind for kind, _ in _LISTS.values()]))
    return reader.document(name, data)
