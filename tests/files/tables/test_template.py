import shutil
import subprocess

import openpyxl
import pytest

import designer
from designer.case import Case
from designer.cli import main
from designer.files.examples import example_files
from designer.files.tables.plan import plan_of
from designer.files.tables.topics import SHEETS, TOPICS
from tests.support import EXAMPLES

EXAMPLE = designer.load_case(example_files()["c-overtaking"])
NEEDED = "tracks speed_limits gradients stations platforms trains services stops scenarios"


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def template(*options):
    assert main(["template", "--force", *options]) == 0
    return openpyxl.load_workbook("case.xlsx")


def contents(book):
    columns = {(sheet.title, cell.value) for sheet in book.worksheets[2:] for cell in sheet[2]}
    return columns | {("settings", cell.value) for cell in book["settings"]["A"]}


def offered(sheet, heading):
    """The source of the drop-down list in a row that is still empty."""
    letter = next(cell.column_letter for cell in sheet[2] if cell.value == heading)
    return [rule.formula1 for rule in sheet.data_validations.dataValidation if f"{letter}40" in rule.sqref]


def test_it_opens_on_instructions_and_holds_what_a_design_needs(caplog):
    book = template()
    assert book.sheetnames == ["instructions", "settings", *NEEDED.split()]
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [book.active.title]
    assert book.active.title == "instructions"
    assert [cell.value for cell in book["stops"][2]] == ["service", "km", "station", "dwell_s"]
    assert designer.load_case("case.xlsx") == EXAMPLE
    assert not caplog.messages


def test_the_topics_together_hold_everything():
    missing = contents(template("--full")) - contents(template("--with", ",".join(TOPICS)))
    assert missing == {("settings", "format")}
    assert set(SHEETS) == {table.name for table in plan_of(Case).family()}
    assert main(["template", "--force", "--with", "timetabel"]) == 2


def test_a_topic_is_added_to_a_case_of_ones_own():
    book = template("--from", str(EXAMPLES / "loop.yaml"), "--with", "timetable")
    assert {("departures", "at_s"), ("settings", "timetable.period_s")} <= contents(book)
    assert designer.load_case("case.xlsx") == designer.load_case(EXAMPLES / "loop.yaml")
    assert main(["template", "--force", "--from", "case.xlsx"]) == 2


def test_lists_and_formats():
    book = template()
    assert offered(book["services"], "direction") == ['"up,down"']
    assert offered(book["scenarios"], "leader") == offered(book["stops"], "service") == ["ids_of_services"]
    assert offered(book["tracks"], "loop_of") == ["ids_of_tracks"]
    assert offered(book["services"], "route") == offered(book["services"], "id") == []
    assert "COUNTA(services!$A:$A)" in book.defined_names["ids_of_services"].attr_text
    formats = [book["stops"].column_dimensions[letter].number_format for letter in "ABCD"]
    assert formats == ["@", "General", "@", "@"]


def test_a_folder_keeps_no_rows_of_the_case_that_it_replaces(tmp_path, caplog):
    assert main(["template", "--full", "-o", "case"]) == 0
    (tmp_path / "case" / "curves.csv").write_text("from_km,to_km,radius_m\n1,2,900\n")
    assert main(["template", "--force", "-o", "case"]) == 0
    assert designer.load_case("case") == EXAMPLE
    assert not caplog.messages


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_lists_a_new_id_and_saves_the_same_case(tmp_path):
    book = template()
    for column, value in enumerate(["1-2", "IC", "up", "main"], 1):
        book["services"].cell(5, column, value)
    book["instructions"]["D1"] = '=ROWS(ids_of_services)&" "&INDEX(ids_of_services,3)'
    book.save("case.xlsx")
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", "xlsx", "--outdir", "saved", "case.xlsx"], check=True)
    saved = openpyxl.load_workbook("saved/case.xlsx", data_only=True)
    assert saved["instructions"]["D1"].value == "3 1-2"
    assert offered(saved["scenarios"], "leader") == ["ids_of_services"]
    case = designer.load_case("saved/case.xlsx")
    assert case.model_copy(update={"services": case.services[:2]}) == EXAMPLE
