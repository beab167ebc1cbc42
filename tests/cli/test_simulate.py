import json

import pytest

import designer
from designer.cli import main
from tests.capacities.support import even_blocks, with_timetable
from tests.reports.support import figures_in, trace
from tests.robustness.test_simulate import LATE
from tests.support import example, saved

DATA = with_timetable(example("plain"), 3600, ("through", 0), ("through", 200)) | {"disturbances": [LATE]}


def files(folder):
    return saved(folder, DATA), saved(folder, even_blocks(2000), "layout.yaml")


def test_json_is_the_library_s(tmp_path, capsys):
    case, layout = files(tmp_path)
    assert main(["simulate", case, layout, "--runs", "4", "--seed", "7", "--json"]) == 0
    expected = designer.simulate(designer.load_case(case), designer.load_layout(layout), runs=4, seed=7)
    assert json.loads(capsys.readouterr().out) == expected.model_dump(mode="json")


def test_tables(tmp_path, capsys):
    assert (
        main(
            [
                "simulate",
                *files(tmp_path),
                "--runs",
                "2",
                "--punctuality-target",
                "1",
                "--buffer",
                "200",
                "--details",
            ]
        )
        == 0
    )
    out = capsys.readouterr().out
    assert all(
        text in out for text in ("max_knock_on_s", "trains an hour hold the target", "level of service")
    )


@pytest.mark.long
def test_the_report_s_section_holds_the_study_s_numbers(tmp_path):
    (case, layout), page = files(tmp_path), tmp_path / "report.html"
    assert main(["report", case, layout, "-o", str(page)]) == 0
    figures = figures_in(page.read_text(encoding="utf-8"))
    expected = designer.simulate(designer.load_case(case), designer.load_layout(layout), runs=10)
    assert trace(figures["Delay by service"], "first come, first served")["y"][2] == expected.mean_delay_s
    assert len(figures["Capacity-reliability curve"]["data"]) == 2


def test_a_bad_option_is_not_blamed_on_the_case(tmp_path, capsys):
    assert main(["simulate", *files(tmp_path), "--runs", "0"]) == 2
    assert capsys.readouterr().err.startswith("error: runs: should be greater")


def test_foresight(tmp_path, capsys):
    assert main(["simulate", *files(tmp_path), "--runs", "1", "--foresight", "600", "--json"]) == 0
    assert "a foresight of 600 s" in json.loads(capsys.readouterr().out)["notes"][0]
    assert main(["simulate", *files(tmp_path), "--foresight", "-1"]) == 2
    assert "foresight" in capsys.readouterr().err
