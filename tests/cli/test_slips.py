"""Ordinary slips at the terminal and in the template: nothing is lost, and the message says what to do."""

import shlex
import tempfile
from pathlib import Path

import openpyxl
import pytest

import designer
from designer.cli import main
from tests.cli.test_summaries import fits, words
from tests.support import ROOT


@pytest.fixture(autouse=True)
def _scheme(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["template"]) == 0
    assert main(["design", "case.xlsx", "-o", "layout.xlsx"]) == 0
    capsys.readouterr()


def typed(sheet, **cells):
    book = openpyxl.load_workbook("case.xlsx")
    for address, value in cells.items():
        book[sheet][address] = value
    book.save("case.xlsx")


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("other", ["other.xlsx", "other.yaml", "other.json", "other"])
@pytest.mark.parametrize("command", ["design case.xlsx -o", "run case.xlsx --export", "convert layout.xlsx"])
def test_a_result_never_replaces_a_case(command, other, capsys):
    assert main(["convert", "case.xlsx", other]) == 0
    before = files()
    assert main([*command.split(), other]) == 2
    assert "holds a case" in capsys.readouterr().err
    assert files() == before
    assert main(["convert", "case.xlsx", other]) == 0


@pytest.mark.parametrize("command", ["design case.xlsx -o", "schedules case.xlsx layout.xlsx -o"])
@pytest.mark.parametrize("name", ["out.xlsx", "out.json", "out"])
def test_a_result_replaces_a_result(command, name):
    assert [main([*command.split(), name]) for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("report case.xlsx -o report.pdf", "end its name with .html"),
        ("design case.xlsx -o plan.pdf", "end its name with .json or .xlsx"),
        ("tradeoff case.xlsx --csv front.xlsx", "end its name with .csv"),
        ("check case.xlsx layout.xlsx --junit checks.xlsx", "end its name with .xml"),
        ("check layout.xlsx case.xlsx", "this is a layout; name the case first"),
        ("design case", "did you mean case.xlsx?"),
        ("design case.xls", "did you mean case.xlsx?"),
        ("simulate case.xlsx layout.xlsx", "--with timetable"),
        ("design case.xlsx --for-timetable", "--with timetable"),
        ("import --network --line my line.zip -o new.xlsx", "in double quotes"),
    ],
)
def test_a_slip_gets_one_line_with_the_remedy(command, said, capsys):
    before = files()
    assert main(command.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert said in line
    assert files() == before


def test_a_saved_design_is_not_taken_for_a_case(capsys):
    assert main(["design", "case.xlsx", "-o", "layout.json"]) == 0
    assert main(["check", "layout.json", "case.xlsx"]) == 2
    assert "this is a layout" in capsys.readouterr().err


def test_a_workbook_needs_no_temporary_folder(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "absent")
    assert main(["template", "-o", "new.xlsx"]) == 0
    assert designer.load_case("new.xlsx") == designer.load_case("case.xlsx")


def test_other_rows_are_named_by_sheet_and_row(capsys):
    typed("gradients", A3=100, B3=105, C3=3)
    for flags in ([], ["--details"]):
        assert main(["design", "case.xlsx", *flags]) == 0
        assert "case.xlsx, sheet gradients, row 3, from km 100.000" in words(capsys.readouterr().out)
    typed("gradients", A4=104, B4=108, C4=2)
    assert main(["design", "case.xlsx"]) == 2
    assert "overlaps row 3 from km 104" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("sheet", "cells", "said"),
    [
        ("stops", {"D3": 240 / 86400}, "row 3, column D: is read as less than a second"),
        ("stops", {"D3": "0,002777778"}, "a time that has lost its format"),
        ("trains", {"B3": 0.2}, "row 3, column B: is read as metres"),
        ("settings", {"C6": 200}, "row 6, column B: is empty, so rules.overlap_m has its default"),
        ("stops", {"D3": "2.30"}, "write it with a colon"),
        ("stops", {"D3": 0.5}, ""),
        ("stops", {"D3": "30.25"}, ""),
    ],
)
def test_a_figure_that_is_hardly_meant_gets_a_note(sheet, cells, said, capsys):
    typed(sheet, **cells)
    assert main(["run", "case.xlsx"]) == 0
    err = capsys.readouterr().err
    assert said in err if said else not err


@pytest.mark.parametrize("text", ["0: 0.25, 100: 0.1", "0: 0,25, 100: 0,1"])
def test_pairs_may_be_parted_by_commas(text):
    before = designer.load_case("case.xlsx")
    typed("trains", D4=text)
    assert designer.load_case("case.xlsx") == before


@pytest.mark.parametrize(
    "command",
    ['template -o "my scheme.xlsx"', 'example a-line -o "my scheme.yaml"', "run a.yaml --encoding cp1250"],
)
def test_the_next_step_runs_as_it_is_printed(command, capsys):
    text = (ROOT / "cases" / "a-line.yaml").read_text(encoding="utf-8")
    Path("a.yaml").write_bytes(f"# Łódź, Śląsk\n{text}".encode("cp1250", "replace"))
    assert main(["run", "a.yaml"]) == 2
    assert main(shlex.split(command)) == 0
    assert main(shlex.split(capsys.readouterr().out.splitlines()[-1])[1:]) == 0


@pytest.mark.parametrize(
    "command", ["design case.xlsx --keep layout.xlsx", "tradeoff case.xlsx --exact-only"]
)
def test_the_next_step_replaces_no_layout(command, capsys):
    assert main(command.split()) == 0
    assert words(capsys.readouterr().out).endswith("-o layout-2.xlsx.")


def test_stand_ins_for_long_names_are_explained(capsys):
    assert main(["design", "case.xlsx", "-o", "a long name " * 7 + ".xlsx"]) == 0
    assert words(capsys.readouterr().out).endswith("with your files' names: sigdesign check CASE LAYOUT")


def test_no_scenarios_is_not_good_news(capsys):
    typed("scenarios", A3="# C-end", A4="# C-start")
    for command in ("design case.xlsx", "check case.xlsx layout.xlsx"):
        assert main(command.split()) == 0
        assert "The case has no scenarios, so no headway is" in words(capsys.readouterr().out)


def test_an_import_fits_a_screen_and_gives_every_assumption_on_request(monkeypatch, capsys):
    many = [f"Left out: the {n} things of another kind, " + "which matter " * 9 for n in range(60)]
    case = designer.load_case("case.xlsx").model_copy(update={"assumptions": (*many, "A train is assumed.")})
    monkeypatch.setattr(designer, "import_files", lambda *_, **__: (case, None))
    command = ["import", "--network", "--line", "layout.xlsx", "-o", "new.yaml"]
    assert main(command) == 0
    assert fits(out := capsys.readouterr().out)
    assert "Check 61 assumptions" in out
    assert "A train is assumed." in out
    assert main([*command, "--details"]) == 0
    out = words(capsys.readouterr().out)
    assert all(words(text) in out for text in case.assumptions)
