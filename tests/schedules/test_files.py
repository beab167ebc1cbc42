import csv
import json

import openpyxl
import pytest

import designer
from designer.cli import main
from designer.files.tables.supplier import save_schedules
from designer.supplier.pages import NAMES
from tests.schedules.support import before, boards_at, network, plain, with_rules

TYPED = ["=SUM(A1)", "007", "1-2", "<b>Ø & å</b>", "@x"]
TITLE = {"project": "=Aston", "revision": "B", "date": "1 May", "prepared": "Åse", "checked": "Bo"}
CREDIT = "© The owner"


@pytest.fixture
def files(tmp_path):
    case = plain({"balise_groups": before(50)}, title_block=TITLE, credit=CREDIT)
    designer.save_case(case, tmp_path / "case.yaml")
    rows = [{"name": name, "km": i + 1.25} for i, name in enumerate(TYPED)]
    designer.save_layout(boards_at(*rows), tmp_path / "new.yaml")
    designer.save_layout(boards_at(*rows[1:]), tmp_path / "old.yaml")
    return [str(tmp_path / name) for name in ("case.yaml", "new.yaml", "old.yaml")]


def run(files, output, *, compare=True):
    return main(["schedules", *files[:2], "-o", str(output), *["--compare", files[2]] * compare])


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_a_workbook(files, tmp_path):
    path = tmp_path / "tables.xlsx"
    assert run(files, path) == 0
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == list(NAMES)
    for sheet in book:
        title, signed, credit = (sheet.cell(row, 1).value for row in (1, 2, 3))
        assert (title, credit, sheet.freeze_panes) == (f"{sheet.title}: =Aston", CREDIT, "A5")
        assert all(TITLE[key] in signed for key in ("revision", "date", "prepared", "checked"))
        assert all(cell.data_type != "f" for row in sheet for cell in row)
        assert sheet.auto_filter.ref.startswith("A4:")
    boards = book["Boards"]
    assert [cell.value for cell in boards["A"][4:]] == TYPED
    assert (boards["C4"].value, boards["C5"].value, boards["C5"].number_format) == ("km", 1.25, "0.000")


@pytest.mark.parametrize("name", ["tables.xlsx", "tables"])
def test_the_tables_are_a_layout_too(name, tmp_path):
    case, layout = network("whole-scheme")
    case = with_rules(case, balise_groups=before(50)).model_copy(update={"credit": CREDIT})
    save_schedules(designer.schedules(case, layout, compare=layout), tmp_path / name)
    assert designer.schedules(case, designer.load_layout(tmp_path / name), compare=layout).changes == ()


def test_a_folder_keeps_no_table_of_an_earlier_run(files, tmp_path):
    folder = tmp_path / "tables"
    assert run(files, folder) == 0
    assert len(list(folder.iterdir())) == len(NAMES)
    assert all([f"# {CREDIT}"] in rows_of(path) for path in folder.iterdir())
    assert rows_of(folder / "changes.csv")[1][:3] == ["new", "marker board", "'=SUM(A1)"]
    assert run(files, folder, compare=False) == 0
    assert len(rows_of(folder / "changes.csv")) == 1


@pytest.mark.parametrize(
    ("name", "heading"),
    [("x-routes", "From"), ("counters", "Offset (m)"), ("balises", "Type"), ("Balise groups", "Type")],
)
def test_one_csv_file_takes_the_table_that_it_is_named_after(name, heading, files, tmp_path):
    path = tmp_path / f"{name}.csv"
    assert run(files, path) == 0
    assert heading in rows_of(path)[0]
    assert rows_of(path)[-1] == [f"# {CREDIT}"]


def test_any_other_takes_them_all(files, tmp_path):
    path = tmp_path / "all.csv"
    assert run(files, path) == 0
    assert all([f"# {name}: =Aston"] in rows_of(path) for name in NAMES)


def test_json_and_the_terminal(files, tmp_path, capsys):
    path = tmp_path / "tables.json"
    assert run(files, path) == 0
    case, new, old = designer.load_case(files[0]), *map(designer.load_layout, files[1:])
    assert json.loads(path.read_text()) == designer.schedules(case, new, compare=old).model_dump(mode="json")
    capsys.readouterr()
    assert main(["schedules", *files[:2], "--details"]) == 0
    shown = capsys.readouterr().out
    assert all(text in shown for text in (*TYPED, CREDIT, "1.250"))


def test_a_list_too_long_for_a_cell_goes_on_below(tmp_path):
    result, names = designer.schedules(plain(), boards_at(1)), tuple(f"counter {n}" for n in range(6000))
    section = result.sections[0].model_copy(update={"counters": names})
    save_schedules(result.model_copy(update={"sections": (section,)}), path := tmp_path / "tables.xlsx")
    cells = [cell.value for cell in openpyxl.load_workbook(path)["Detection sections"]["D"][2:]]
    assert len(cells) == 3
    assert " ".join(cells) == "; ".join(names)


@pytest.mark.parametrize(("bad", "field"), [(1, "layout"), (2, "compare")])
def test_a_fault_is_laid_at_its_own_file(bad, field, files, tmp_path, capsys):
    designer.save_layout(boards_at({"km": 1, "track": "mian"}), files[bad])
    assert run(files, tmp_path / "tables.xlsx") == 2
    error = capsys.readouterr().err
    assert error.startswith(f"error: {files[bad]}:")
    assert f"{field}.boards[0].track: unknown track 'mian'" in error


def test_outputs_that_are_refused(files, tmp_path, capsys):
    assert run(files, tmp_path / "tables.pdf") == run(files, files[2]) == 2
    error = capsys.readouterr().err
    assert "written as .xlsx" in error
    assert "is an input" in error
