import json
import subprocess
import sys

import openpyxl
import pytest
from google.protobuf.message_factory import GetMessageClass

import designer
from designer.cli import main
from server.answers import answer
from server.generated.service_pb2 import DESCRIPTOR
from tests.support import EXAMPLES

LOOP = str(EXAMPLES / "loop.yaml")


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["case.xlsx", "case"])
def test_the_template_designs_and_is_not_overwritten(name):
    assert main(["template", "-o", name]) == 0
    assert main(["design", name]) == 0
    assert main(["template", "-o", name]) == 2


def test_a_chain_of_conversions():
    names = [LOOP, "a.xlsx", "b", "c.json", "d.yaml"]
    assert [main(["convert", names[i], names[i + 1]]) for i in range(4)] == [0] * 4
    assert designer.load_case("d.yaml") == designer.load_case(LOOP)
    assert main(["convert", LOOP, "-o", "one.csv"]) == 2


def test_exports_are_layouts_and_leave_the_printed_result_alone(capsys):
    main(["design", LOOP, "--verify", "--json"])
    plain = capsys.readouterr().out
    main(["design", LOOP, "--verify", "--json", "-o", "l.csv", "--export", "r.xlsx"])
    assert capsys.readouterr().out == plain
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames[:5] == ["schedule", "headways", "blocking_times", "findings", "notes"]
    assert [row[0] for row in book["notes"].values][1:] == json.loads(plain)["notes"]
    assert book["blocking_times"].max_row > book["headways"].max_row == 4
    assert main(["convert", "l.csv", "l.json"]) == 0
    layout = designer.Layout(**json.loads(plain)["layout"])
    assert [designer.load_layout(name) for name in ("l.csv", "r.xlsx", "l.json")] == [layout] * 3


def test_a_plain_table_is_checked(tmp_path):
    (tmp_path / "l.csv").write_text("name,track,direction,km\n,MAIN,Up,0+000\n")
    assert main(["check", LOOP, "l.csv", "--export", "out", "-o", "headways.csv"]) == 1
    assert "turnout_protection" in (tmp_path / "out" / "findings.csv").read_text()
    assert (tmp_path / "headways.csv").read_bytes() == (tmp_path / "out" / "headways.csv").read_bytes()


def test_a_study_names_the_row(tmp_path, capsys):
    main(["convert", LOOP, "case"])
    stops = tmp_path / "case" / "stops.csv"
    stops.write_bytes(stops.read_bytes().replace(b"calling,15.3", b"calling,99"))
    assert main(["design", "case"]) == 2
    assert "stops.csv, row 2" in capsys.readouterr().err


def test_the_service_takes_a_workbook(tmp_path):

    main(["convert", LOOP, "case.xlsx"])
    request = GetMessageClass(
        DESCRIPTOR.services_by_name["DesignerService"].methods_by_name["Run"].input_type
    )
    book, text = (
        list(answer("Run", request(case_file={"content": path.read_bytes()}).SerializeToString()))
        for path in (tmp_path / "case.xlsx", EXAMPLES / "loop.yaml")
    )
    assert book == text


def test_yaml_loads_no_spreadsheet_library():
    code = f"import designer, sys; designer.load_case({LOOP!r}); sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=EXAMPLES.parents[1]).returncode == 0
