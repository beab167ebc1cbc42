import json

import pytest

from designer.cli import main
from designer.exchange import import_case
from designer.files.case_file import load_case
from tests.exchange.samples import LOCO, UNIT, WAGON, path_file, stock_file


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path_file(tmp_path)
    stock_file(tmp_path, UNIT, name="a")
    stock_file(tmp_path, LOCO, name="b", goods=["loco", "wagon"])
    stock_file(tmp_path, WAGON, name="c")


def sigdesign(command):
    return main(command.split())


@pytest.mark.parametrize("trains", ["a.yaml b.yaml c.yaml", "a.yaml --train b.yaml --train c.yaml"])
@pytest.mark.parametrize("output", ["case.yaml", "case.json"])
def test_it_writes_a_case_that_design_takes(trains, output, capsys):
    assert sigdesign(f"import --line path.yaml --train {trains} -o {output} --headway 240") == 0
    assert "no ETCS braking data" in " ".join(capsys.readouterr().out.split())
    assert load_case(output) == import_case("path.yaml", ["a.yaml", "b.yaml", "c.yaml"], headway_s=240)
    assert sigdesign(f"design {output}") == 0


def test_json_in_the_file_and_on_standard_output(tmp_path, capsys):
    assert sigdesign("import --line path.yaml --train a.yaml -o case.json --json") == 0
    summary, case = json.loads(capsys.readouterr().out), json.loads((tmp_path / "case.json").read_text())
    assert summary["services"] == ["unit", "unit-stopping"]
    assert summary["assumptions"] == case["assumptions"]
    assert case["scenarios"][0]["headway_s"] == 180


def test_the_path_and_the_braking_model_can_be_chosen(tmp_path):
    path_file(tmp_path, ids=("north", "south"))
    assert sigdesign("import --line path.yaml --path south --braking lambda --train a.yaml -o case.yaml") == 0
    case = load_case("case.yaml")
    assert (case.name, case.trains[0].braking.model) == ("Path south", "lambda")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--train b.yaml -o case.yaml", "unknown vehicle 'wagon'"),
        ("--train absent.yaml -o case.yaml", "absent.yaml: cannot be read"),
        ("--train a.yaml -o case.yaml --headway nan", "the headway should be above 0"),
        ("--train a.yaml -o absent/case.yaml", "cannot be written"),
        ("--train a.yaml -o a.yaml", "is one of the files to import"),
    ],
)
def test_bad_input_exits_2_and_changes_no_file(arguments, cause, tmp_path, capsys):
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert sigdesign(f"import --line path.yaml {arguments}") == 2
    assert cause in " ".join(capsys.readouterr().err.split())
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
