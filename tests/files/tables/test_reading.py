"""Tables as people save them."""

import re
import zipfile
from datetime import date, time

import openpyxl
import pytest

import designer
from designer.files.examples import example_files
from tests.support import example

CASE = designer.parse_case(example("loop"))


def layout(folder, text, encoding="utf-8", **options):
    (folder / "l.csv").write_bytes(text.encode(encoding))
    return [(b.name, b.km) for b in designer.load_layout(folder / "l.csv", **options).boards]


def edited(folder, cells):
    """The case's workbook, with cells given by sheet, row and heading."""
    designer.save_case(CASE, path := folder / "c.xlsx")
    book = openpyxl.load_workbook(path)
    for (sheet, row, heading), value in cells.items():
        cell = book[sheet].cell(row, [cell.value for cell in book[sheet][1]].index(heading) + 1)
        cell.value, cell.number_format = value if isinstance(value, tuple) else (value, "General")
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"])
@pytest.mark.parametrize("separator", ";\t")
def test_a_danish_spreadsheet(encoding, separator, tmp_path):
    text = "Boards, 2024;;\r\n\r\n Name ;TRACK;Direction;Km\r\n;;;[km]\r\n"
    text += "Næstved;m;UP ;1,5\r\n;;;\r\nNykøbing;m;up;2,250\r\n"
    assert layout(tmp_path, text.replace(";", separator), encoding) == [("Næstved", 1.5), ("Nykøbing", 2.25)]


def test_an_unclear_code_page_must_be_named(tmp_path):
    text = "name,track,direction,km\nŁódź,m,up,118+250\n"
    with pytest.raises(designer.InputError, match=r"l.csv:2: .*ambiguous.*'Łódź' in cp1250.*--encoding"):
        layout(tmp_path, text, "cp1250")
    assert layout(tmp_path, "# coding: cp1250\n" + text, "cp1250") == [("Łódź", 118.25)]
    (tmp_path / "l.csv").write_bytes(text.encode("cp1250"))
    assert designer.load_layout(tmp_path / "l.csv", encoding="cp1250").boards[0].name == "Łódź"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('a,m,up,"1,200"', "row 2, column D: .*'1,200' is ambiguous"),
        ("a,m,up,1,5", "row 2, column E: .*no heading"),
        ("a,m,up,118+25", "row 2, column D: .*three digits"),
        ("a,m,,1", "row 2, column C: .*direction: is missing"),
        ('"a,m,up,1\nb,m,up,2', "row 2: .*quotation mark is not closed"),
    ],
)
def test_refused_rows(rows, message, tmp_path):
    with pytest.raises(designer.InputError, match=message):
        layout(tmp_path, f"name,track,direction,km\n{rows}\n")


@pytest.mark.parametrize(
    "headway", ["2:45", (time(2, 45), "h:mm"), (time(2, 45), "h:mm:ss"), (time(0, 2, 45), "mm:ss")]
)
def test_a_workbook_as_typed(headway, tmp_path):
    cells = {
        ("scenarios", 2, "headway_s"): headway,
        ("scenarios", 3, "case"): "c end",
        ("services", 4, "route"): "Main > LOOP > main",
        ("stops", 2, "service"): " Calling",
        ("stops", 2, "km"): "15+300",
    }
    book = openpyxl.load_workbook(path := edited(tmp_path, cells))
    book["speed_limits"].title = "Speed Limits "
    book["tracks"].insert_rows(1, 2)
    book["tracks"]["A1"] = "Tracks of the line"
    book.create_sheet("Cover")["A1"] = "Draft"
    book.save(path)
    assert designer.load_case(path) == CASE


def test_all_faults_come_at_once_with_their_cells(tmp_path):
    cells = {
        ("trains", 2, "length_m"): "1,200",
        ("trains", 3, "max_kmh"): (date(2024, 1, 2), "d-mmm"),
        ("services", 2, "train"): "XX",
        ("services", 2, "supplement_percent"): "=1+1",
        ("stops", 2, "dwell_s"): -1,
        ("stations", 2, "name"): "#REF!",
    }
    with pytest.raises(designer.InputError) as caught:
        designer.load_case(edited(tmp_path, cells))
    found = {
        re.search(r"sheet (\w+), row (\d), column [A-Z]$", p.source).groups() for p in caught.value.problems
    }
    assert found == {(sheet, str(row)) for sheet, row, _ in cells}
    assert len(caught.value.problems) == len(cells)


def test_a_percent_cell_is_read_as_shown(tmp_path):
    path = edited(tmp_path, {("services", 2, "supplement_percent"): (0.07, "0%")})
    assert designer.load_case(path).services[0].supplement_percent == 7


def test_a_misnamed_table_is_not_passed_over(tmp_path):
    designer.save_case(CASE, folder := tmp_path / "case")
    (folder / "stops.csv").rename(folder / "halts.csv")
    with pytest.raises(designer.InputError, match="did you mean 'stops'"):
        designer.load_case(folder)


def test_damaged_and_huge_workbooks(tmp_path):
    path = edited(tmp_path, {})
    with (
        designer.within(designer.Limits(values=50)),
        pytest.raises(designer.InputError, match="limit values"),
    ):
        designer.load_case(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(65 * 2**20))
    with pytest.raises(designer.InputError, match="limit unpacked_bytes"):
        designer.load_case(path)
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(designer.InputError, match="is not an Excel workbook"):
        designer.load_case(path)


def test_a_folder_of_the_sheets_of_one_workbook(tmp_path):
    designer.save_case(CASE, tmp_path)
    for path in list(tmp_path.iterdir()):
        path.rename(tmp_path / f"Aston-Eastwick - {path.name}")
    assert designer.load_case(tmp_path) == CASE


def test_a_projects_own_schedule(tmp_path):
    text = "Signal ID,Track,Direction (up/down),Chainage (m)\n,,,-\nTotal,m,up,2450\nSource: survey, 2019\n"
    assert layout(tmp_path, text) == [("Total", 2.45)]


def test_a_lost_stop_makes_no_fault_of_its_route(tmp_path):
    designer.save_case(designer.load_case(example_files()["terminus"]), tmp_path)
    stops = tmp_path / "stops.csv"
    stops.write_bytes(stops.read_bytes().replace(b"at-1,", b"at-9,"))
    with pytest.raises(designer.InputError) as caught:
        designer.load_case(tmp_path)
    assert {problem.cause[:22] for problem in caught.value.problems} == {"unknown service 'at-9'"}
