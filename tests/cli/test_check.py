import json
from xml.etree import ElementTree

import pytest

from designer.cli import main
from tests.checks.support import boards
from tests.support import EXAMPLES, example, saved

PLAIN = str(EXAMPLES / "plain.yaml")


def test_a_saved_design_passes_and_can_be_kept(tmp_path, capsys):
    loop, path = str(EXAMPLES / "loop.yaml"), str(tmp_path / "design.json")
    assert main(["design", loop, "--verify", "-o", path]) == 0
    assert main(["check", loop, path]) == 0
    assert capsys.readouterr().out.count("All checks passed") == 2
    assert main(["design", loop, "--keep", path, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 25


def test_a_failure_exits_1_with_json_and_junit(tmp_path, capsys):
    data = example("plain")
    data["scenarios"][0]["id"] = '<A & "B">'
    layout, report = saved(tmp_path, {"boards": boards(0, 0.1, 19.9)}, "layout.yaml"), tmp_path / "junit.xml"
    assert main(["check", saved(tmp_path, data), layout, "--json", "--junit", str(report)]) == 1
    result = json.loads(capsys.readouterr().out)
    assert not result["passed"]
    assert [(f["check"], f["km"]) for f in result["findings"]] == [("rule", 0), ("headway", 0.1)]
    root = ElementTree.parse(report).getroot()
    assert (root.get("tests"), root.get("failures")) == ("3", "2")
    assert [test.get("name") for test in root.iterfind(".//testcase[failure]")] == ["min_block", '<A & "B">']


@pytest.mark.parametrize("command", [["check"], ["design", "--keep"]])
@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ({"boards": boards(0, 20.5)}, "layout.yaml:7: layout.boards[1].km: km 20.500 is off track 'main'"),
        ({"boards": boards(0, track="mian")}, "layout.yaml:2: layout.boards[0].track: unknown track 'mian'"),
        ({"boards": []}, "layout.yaml:1: layout.boards: the layout has no boards"),
        ({"boards": boards(1, 1)}, "layout.yaml:5: layout.boards[1]: stands in the same place"),
        ({"layout": {"boards": boards("x")}}, "layout.yaml:5: layout.boards[0].km: should be a number"),
        (example("plain"), "this is a case"),
        ([1], "layout.yaml: layout: should be a mapping"),
    ],
)
def test_bad_layouts_exit_2(command, layout, message, tmp_path, capsys):
    assert main([command[0], PLAIN, *command[1:], saved(tmp_path, layout, "layout.yaml")]) == 2
    assert message in capsys.readouterr().err


def test_a_fault_of_the_case_is_not_blamed_on_the_layout(tmp_path, capsys):
    data = example("plain")
    data["services"][0]["stops"] = [{"km": 30}]
    assert main(["check", saved(tmp_path, data), saved(tmp_path, {"boards": boards(0)}, "layout.yaml")]) == 2
    assert "case.yaml:" in capsys.readouterr().err
