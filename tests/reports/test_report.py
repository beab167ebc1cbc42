import hashlib
import json

import plotly.graph_objects as go
import pytest

import designer
from designer.cli import main
from tests.checks.support import boards
from tests.reference.cases import random_case
from tests.reports.support import CASES, figures_in, trace
from tests.support import EXAMPLES, example, mirrored, saved


@pytest.mark.parametrize("data", [example("halt"), mirrored(example("loop")), *map(random_case, range(4))])
def test_the_figures_hold_the_results_own_numbers(data):
    case = designer.parse_case(data)
    figures, design = figures_in(designer.report(case).html), designer.design(case, blocks=True)
    for scenario in design.scenarios:
        stairs = figures[f"Blocking-time stairs of {scenario.id}"]
        leader, follower = (t["y"] for t in stairs["data"][:2])
        gaps = [start - end for start, end in zip(follower[0::6], leader[2::6], strict=True)]
        assert gaps == pytest.approx(
            [scenario.headway_s - block.headway_s for block in scenario.blocks], abs=0.003
        )
        assert all(
            start < end for y in (leader, follower) for start, end in zip(y[0::6], y[2::6], strict=True)
        )
        block = scenario.critical_block
        assert trace(stairs, "critical block")["x"] == [block.from_km, block.to_km]
    front = designer.tradeoff(case, exact_only=True).front
    assert trace(figures["Trade-off front"], "exact front")["x"] == [point.cost for point in front]


def test_every_figure_is_valid_plotly():
    for figure in figures_in(designer.report(designer.parse_case(example("loop"))).html).values():
        assert len(go.Figure(figure).data) == len(figure["data"])


def test_the_command_writes_the_verdict_and_the_hash(tmp_path, capsys):
    case, page = EXAMPLES / "plain.yaml", tmp_path / "report.html"
    assert main(["report", str(case), "-o", str(page), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["passed"]
    assert "Compliant: every check passes" in page.read_text(encoding="utf-8")
    assert hashlib.sha256(case.read_bytes()).hexdigest() in page.read_text(encoding="utf-8")


def test_a_failing_layout_still_gets_its_report(tmp_path):
    layout, page = saved(tmp_path, {"boards": boards(5, 5.1)}), tmp_path / "report.html"
    assert main(["report", str(EXAMPLES / "loop.yaml"), layout, "-o", str(page)]) == 1
    assert all(text in page.read_text(encoding="utf-8") for text in ("Not compliant", "under min_block_m"))


def test_a_case_without_scenarios():
    result = designer.report(designer.parse_case(example("plain") | {"scenarios": []}))
    assert result.passed
    assert "There is no front" in result.html


def test_the_danish_report_is_under_3_mb():
    result = designer.report(designer.load_case(CASES / "naestved-nykobing.yaml"))
    assert len(result.html.encode()) < 3_000_000


def test_progress_goes_through_every_stage():
    told = []
    designer.report(designer.parse_case(example("plain")), on_progress=told.append)
    assert [progress.done for progress in told] == list(range(told[0].total))


@pytest.mark.long
def test_a_long_line_gets_some_points_of_the_front():
    data = example("plain")
    data["line"]["tracks"][0]["to_km"] = data["line"]["speed_limits"][0]["to_km"] = 45
    case = designer.parse_case(data)
    drawn = trace(figures_in(designer.report(case).html)["Trade-off front"], "least cost for a margin")
    front = designer.tradeoff(case, exact_only=True).front
    assert 5 < len(drawn["x"]) < len(front)
    for cost, margin_s in zip(drawn["x"], drawn["y"], strict=True):
        assert cost == min(point.cost for point in front if point.worst_margin_s >= margin_s - 0.002)
