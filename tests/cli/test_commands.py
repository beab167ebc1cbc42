import json
import subprocess
import sys

import pytest

import designer
from designer.cli import main
from designer.files.examples import example_files
from tests.support import EXAMPLES, example, saved

LOOP = str(EXAMPLES / "loop.yaml")


@pytest.mark.parametrize("name", ["design", "run", "curves"])
def test_json_is_the_library_s_result_and_nothing_else(name, capsys):
    assert main([name, LOOP, "--json"]) == 0
    expected = getattr(designer, name)(designer.load_case(LOOP))
    assert json.loads(capsys.readouterr().out) == expected.model_dump(mode="json")


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["design", LOOP], "11 marker boards, 14 axle counters, cost 25 (optimal)"),
        (["design", LOOP, "--blocks"], "Blocking times of C-end"),
        (["run", LOOP], "1356.0"),
        (["curves", LOOP, "ET"], "2926.8"),
        (["example"], "naestved-nykobing"),
        (["--version"], "sigdesign 0."),
    ],
)
def test_tables(arguments, shown, capsys):
    assert main(arguments) == 0
    assert shown in capsys.readouterr().out


def test_a_missed_headway_exits_1_with_the_full_result(tmp_path, capsys):
    data = example("loop")
    data["scenarios"][1]["headway_s"] = 100
    assert main(["design", saved(tmp_path, data), "-o", str(tmp_path / "out.json")]) == 1
    assert "C-end can reach 131.6" in capsys.readouterr().out
    assert designer.DesignResult.model_validate_json((tmp_path / "out.json").read_text()).layout.boards


def test_users_text_is_not_markup(tmp_path, capsys):
    data = example("plain") | {"name": "[/bold] :smile:"}
    data["scenarios"][0]["id"] = "[red]A"
    assert main(["design", saved(tmp_path, data)]) == 0
    out = capsys.readouterr().out
    assert "[/bold] :smile:" in out
    assert "[red]A" in out


@pytest.mark.parametrize("name", example_files())
def test_each_shipped_case_designs_as_written_out(name, tmp_path):
    path = str(tmp_path / "case.yaml")
    assert main(["example", name, "-o", path]) == 0
    assert main(["design", path]) == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["design", "absent.yaml"], "absent.yaml: cannot be read"),
        (["design", LOOP, "-o", "absent/out.json"], "cannot be written"),
        (["design", LOOP, "--method", "best"], "'best' is not one of"),
        (["curves", LOOP, "--train", "ICE"], "unknown train 'ICE'"),
        (["curves", LOOP, "--at-km", "nan"], "not on the line"),
        (["example", "a-lin"], "did you mean 'a-line'"),
    ],
)
def test_bad_arguments(arguments, cause, capsys):
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err


def test_no_input_is_overwritten(tmp_path):
    path = saved(tmp_path, example("plain"))
    assert main(["design", path, "-o", path]) == main(["example", "a-line", "-o", path]) == 2
    assert designer.load_case(path).name == "Plain line"


def test_design_loads_no_heavy_library():
    heavy = "{'scipy', 'pandas', 'pymoo', 'numba', 'grpc', 'plotly', 'openpyxl'}"
    code = f"import sys, designer.cli as c; c.main(['design', {LOOP!r}]); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("set()\n")
