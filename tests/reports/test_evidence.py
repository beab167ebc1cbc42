"""What the report says in words and tables, against sums that a reader could do."""

import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.cli import main
from tests.capacities.support import with_timetable
from tests.reference.networks import random_network
from tests.reports.support import CASES, figures_in, rows_in, trace
from tests.support import example, saved

NETWORKS = ["flat-junction", "terminus", "single-line", "whole-scheme"]


def by_hand(how):
    run = re.search(r"([\d.]+) m at (?:a mean of )?([\d.]+) km/h", how)
    rest = re.search(r"([\d.]+) s at rest", how)
    return (float(run[1]) * 3.6 / float(run[2]) if run else 0) + (float(rest[1]) if rest else 0)


def assert_it_can_be_checked_by_hand(case, layout=None):
    html = designer.report(case, layout).html
    checked = designer.check(case, layout or designer.design(case).layout, blocks=True)
    figures = figures_in(html)
    for rows, scenario in zip(rows_in(html, '<table class="working">'), checked.scenarios, strict=True):
        *steps, total = (float(row[2].removesuffix(" s")) for row in rows)
        assert sum(steps) == pytest.approx(total, abs=0.04)
        assert total == pytest.approx(scenario.headway_s, abs=0.006)
        for (_, how, _), seconds in zip(rows[1:5], steps[1:5], strict=True):
            assert by_hand(how) == pytest.approx(seconds, rel=0.005, abs=0.1), how
        entering = re.findall(r"(?:Leader|Follower) (-?[\d.]+) s: (.*?)(?=\. Follower|$)", rows[6][1])
        leader_s, follower_s = [float(seconds) for seconds, _ in entering] or (0, 0)
        assert leader_s - follower_s == pytest.approx(steps[6], abs=0.016)
        for seconds, how in (row for row in entering if "across a reversal" not in row[1]):
            assert by_hand(how) == pytest.approx(abs(float(seconds)), rel=0.005, abs=0.1), how
        stairs = figures[f"Blocking-time stairs of {scenario.id}"]
        leader, follower = (each["y"] for each in stairs["data"][:2])
        gaps = [start - end for start, end in zip(follower[0::6], leader[2::6], strict=True)]
        assert gaps == pytest.approx([scenario.headway_s - b.headway_s for b in scenario.blocks], abs=0.003)
        x = stairs["data"][0]["x"]
        widths = [1000 * abs(end - start) for start, end in zip(x[0::6], x[1::6], strict=True)]
        assert widths == pytest.approx([block.length_m for block in scenario.blocks], abs=0.01)


@pytest.mark.parametrize("name", NETWORKS)
def test_each_shipped_network(name):
    assert_it_can_be_checked_by_hand(designer.load_case(CASES / f"{name}.yaml"))


@pytest.mark.long
@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 10_000))
def test_any_network(seed):
    assert_it_can_be_checked_by_hand(designer.parse_case(random_network(seed)))


def test_a_requirement_in_words():
    data = example("plain") | {"credit": "Data by others"}
    data["scenarios"] = [data["scenarios"][0] | {"id": "near", "to_km": 8, "curve": "permitted"}]
    html = designer.report(designer.parse_case(data)).html
    assert "“near” covers km 0 to 8 only" in html
    assert all(
        words in html for words in ("the same non-stop run twice", "permitted curve", "Data by others")
    )


def test_a_kilometre_has_its_track():
    """The branch counts its own, so 555 m lie between km 0.150 and km 6.595."""
    html = designer.report(designer.load_case(CASES / "flat-junction.yaml")).html
    assert "(km 0.150 on track branch-in) to Mrk-Jn-7 (km 6.595 on track down), 555 m" in html
    assert "Follower -6.75 s: 150.0 m at 80.0 km/h (km 0.150 on branch-in to km 7.000 on down)" in html


def test_a_case_without_services():
    data = yaml.safe_load((CASES / "terminus.yaml").read_text("utf-8"))
    layout = designer.design(designer.parse_case(data)).layout
    bare = designer.parse_case(data | {"services": [], "scenarios": []})
    assert "no headway requirement" in designer.report(bare, layout).verdict
    (rows,) = rows_in(designer.report(bare, layout).html, '<table id="reasons">')
    assert sorted(row[0] for row in rows) == sorted(board.name for board in layout.boards)
    assert all(row[-1].startswith(("not assessed", "fixed by")) for row in rows)


def reasons(case, layout=None):
    return rows_in(designer.report(case, layout).html, '<table id="reasons">')[0]


@pytest.mark.parametrize("name", ["loop", "halt", "junction"])
def test_a_saved_design_has_its_reasons_and_ranges_afresh(name):
    case = designer.parse_case(example(name))
    layout = designer.design(case).layout
    stale = [b.model_copy(update={"reason": "outdated", "min_km": 0, "max_km": 0}) for b in layout.boards]
    layout = layout.model_copy(update={"boards": tuple(stale)})
    assert reasons(case, layout) == reasons(case)
    assert "outdated" not in designer.report(case, layout).html


def test_the_ranges_of_an_edited_layout_hold():
    data = example("plain")
    data["scenarios"][0]["headway_s"] += 30
    case, boards = (
        designer.parse_case(data),
        designer.design(designer.parse_case(example("plain"))).layout.boards,
    )
    ranged = [row for row in reasons(case, designer.Layout(boards=boards)) if row[4]]
    for name, _, _, _, low, high, _ in ranged[:2]:
        for km, passes in ((low, True), (high, True), (float(high) + 0.002, False)):
            moved = [b.model_copy(update={"km": float(km)}) if b.name == name else b for b in boards]
            assert designer.check(case, designer.Layout(boards=moved)).passed == passes
    assert ranged


def test_the_verdict_and_the_diagram_hold_the_timetable(tmp_path):
    data = with_timetable(example("plain"), 3600, ("through", 25_200), ("through", 25_230))
    case = designer.parse_case(data)
    result = designer.report(case)
    assert (result.passed, result.clear) == (True, False)
    assert "the timetable has 1 conflict" in result.verdict
    assert rows_in(result.html, '<div id="conflicts">')[0][0][:4] == [
        "through",
        "07:00:00",
        "through",
        "07:00:30",
    ]
    diagram = figures_in(result.html)["Time-distance diagram up"]
    times, running_s = trace(diagram, "through")["y"], designer.run(case).services[0].running_time_s
    assert times == pytest.approx(
        [25_200, 25_200 + running_s, None, 25_230, 25_230 + running_s, None], abs=0.5
    )
    assert "07:05" in diagram["layout"]["yaxis"]["ticktext"]
    assert len(trace(diagram, "conflict")["x"]) == 1
    command = ["report", saved(tmp_path, data), "-o", str(tmp_path / "report.html")]
    assert (main(command), main([*command, "--strict"])) == (0, 1)
