"""Converting loses nothing, whatever the models hold."""

import csv
from typing import Literal

import openpyxl
import pytest

import designer
from designer.case import Case, Layout
from designer.case.fields import Id, Value
from designer.files.examples import example_files
from designer.files.shapes import shape_of
from designer.files.tables.reading import document_of, headings_of
from designer.files.tables.storage import folder_sheets, save_pages, sheets_in
from designer.files.tables.writing import pages_of
from designer.files.tidying import validated
from tests.reference.cases import random_case
from tests.support import example

KINDS = ["case.xlsx", "case", "case.yaml", "case.json"]
AWKWARD = [
    *(
        "=1+1",
        "+x",
        "-",
        "@a",
        "'=x",
        "''=x",
        "'",
        '"',
        '""',
        '"q"',
        '" q"',
        " a ",
        "\t=x",
        "a\nb",
        "a,b",
        "a;b",
    ),
    *("No", "007", "1.0", "1,200", "2:45", "118+250", "null", "~", "{}", "[a]", "# c", "#", "#REF!", "TRUE"),
    *("_x000D_", "_x005F_", "\ufffe", "a\u2028b", "Næstved 🚆", "id", "km", "<b>x</b>", "a -> b", "\xa0x"),
]


def again(case, path):
    designer.save_case(case, path)
    return designer.load_case(path)


@pytest.mark.parametrize("kind", KINDS[:2])
@pytest.mark.parametrize("name", example_files())
def test_shipped_cases(name, kind, tmp_path):
    case = designer.load_case(example_files()[name])
    assert again(case, tmp_path / kind) == case


@pytest.mark.parametrize("seed", range(20))
def test_random_cases(seed, tmp_path):
    case = designer.parse_case(random_case(seed))
    assert [again(case, tmp_path / kind) for kind in KINDS[:2]] == [case, case]


@pytest.mark.parametrize("kind", KINDS)
def test_awkward_text_in_a_case(kind, tmp_path):
    data = example("plain") | {"name": "=cmd", "assumptions": [*AWKWARD, ""]}
    data["line"]["tracks"] += [{"id": text, "from_km": 0.1 + 0.2, "to_km": 1.125} for text in AWKWARD]
    data["line"]["stations"] = [
        {"id": text, "name": text, "km": 1, "platforms": [{"track": text, "from_km": 0.5, "to_km": 1}]}
        for text in AWKWARD
    ]
    service = data["services"][0]
    data["services"] += [service | {"id": text, "route": [text]} for text in AWKWARD]
    case = designer.parse_case(data)
    assert again(case, tmp_path / kind) == case


@pytest.mark.parametrize("counters", [None, [], [{"name": "", "track": "t", "km": -1.125}]])
@pytest.mark.parametrize("kind", [*KINDS, "layout.csv"])
def test_awkward_text_in_a_layout(kind, counters, tmp_path):
    boards = [{"name": text, "track": text, "direction": "up", "km": 1, "fixed": False} for text in AWKWARD]
    layout = Layout(boards=boards, axle_counters=counters)
    designer.save_layout(layout, path := tmp_path / kind)
    assert designer.load_layout(path) == layout


def test_no_text_becomes_a_formula(tmp_path):
    layout = Layout(boards=[{"name": text, "track": text, "direction": "up", "km": 1} for text in AWKWARD])
    for name in ("l.csv", "l.xlsx"):
        designer.save_layout(layout, tmp_path / name)
    with (tmp_path / "l.csv").open(encoding="utf-8-sig", newline="") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@\t\r"))]
    sheet = openpyxl.load_workbook(tmp_path / "l.xlsx").active
    assert {cell.data_type for row in sheet.iter_rows() for cell in row} == {"s", "n"}
    assert sheet["B2"].value == "=1+1"


def carried(model, value, path):
    save_pages(pages_of(value), path)
    headings = headings_of(model)
    sheets = (
        folder_sheets(path, headings) if path.is_dir() else sheets_in(path.read_bytes(), path.name, headings)
    )
    document = document_of(model, sheets, path.name)
    return document, shape_of(model)


def filled(shape):
    """Every key of a shape with a value of its kind, valid or not."""
    if shape.item:
        return [filled(shape.item)]
    if shape.fields:
        return {key: filled(inner) for key, inner in shape.fields.items()}
    return (
        shape.choices[-1]
        if shape.choices
        else {str: "x", bool: True, int: 3, float: 2.5}.get(shape.scalar, {})
    )


def as_text(data):
    if isinstance(data, dict):
        return {key: as_text(value) for key, value in data.items()}
    return [as_text(item) for item in data] if isinstance(data, list) else str(data)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_every_field_of_the_case_is_carried(kind, tmp_path, monkeypatch):
    data = filled(shape_of(Case))
    monkeypatch.setattr(Case, "model_dump", lambda *_, **__: data)
    document, shape = carried(Case, Case.model_construct(), tmp_path / kind)
    assert validated(document, document.data, shape, as_text) == as_text(data)


class Note(Value):
    km: float = 0
    flags: tuple[bool, ...] = ()


class System(Value):
    id: Id
    level: Literal["L1", "L2"] = "L2"
    notes: tuple[Note, ...] | None = None
    default: Note | None = None


class Section(Value):
    notes: tuple[Note, ...] = (Note(),)


class Future(Value):
    systems: tuple[System, ...] = ()
    by_name: dict[str, Note] | None = None
    seeds: tuple[int, ...] = ()
    first: Section | None = None
    second: Section | None = None
    third: Section | None = None


@pytest.mark.parametrize("kind", KINDS[:2])
def test_sections_of_other_kinds_need_no_code(kind, tmp_path):
    value = Future(
        systems=[{"id": "a", "notes": [], "default": {}}, {"id": "A", "notes": [{"flags": [True]}, {}]}],
        by_name={"a b": {"km": 1}},
        seeds=[1, 2],
        first={},
        second={"notes": []},
        third={"notes": [{}, {"km": 2}]},
    )
    document, shape = carried(Future, value, tmp_path / kind)
    assert validated(document, document.data, shape, Future.model_validate) == value
