from itertools import pairwise

import numpy as np
import pytest

import designer
from designer.blocking.railway import Railway
from designer.files.examples import example_files
from tests.reference.cases import random_case
from tests.support import designed, example, mirrored

LEAST_HEADWAYS = {
    "halt": {"A": 102.47, "B-start": 76.55, "B-end": 102.47, "D": 199.02},
    "loop": {"A": 82.48, "C-end": 131.61, "C-start": 86.43},
}


def lengths(result):
    kms = [board.km for board in result.layout.boards]
    return [round(1000 * (b - a)) for a, b in pairwise(kms)]


@pytest.mark.parametrize("turn", [dict, mirrored])
@pytest.mark.parametrize(
    ("name", "boards", "counters", "margin_s"),
    [("plain", 9, 9, 3.33), ("halt", 18, 18, 1.18), ("loop", 11, 14, 1.33), ("both-ways", 14, 9, 3.33)],
)
def test_examples(name, boards, counters, margin_s, turn):
    result = designed(turn(example(name)))
    assert (len(result.layout.boards), len(result.layout.axle_counters)) == (boards, counters)
    assert result.worst_margin_s == pytest.approx(margin_s, abs=0.02)
    assert result.optimal
    assert result.cost == result.lower_bound == boards + counters
    assert {scenario.status for scenario in result.scenarios} == {"met"}


@pytest.mark.parametrize("turn", [dict, mirrored])
@pytest.mark.parametrize(("name", "scenario"), [(n, s) for n, least in LEAST_HEADWAYS.items() for s in least])
def test_least_headways(name, scenario, turn):
    data = example(name)
    data["scenarios"] = [s | {"headway_s": 20} for s in data["scenarios"] if s["id"] == scenario]
    result = designed(turn(data))
    (outcome,) = result.scenarios
    assert outcome.headway_s == outcome.shortfall.reachable_s
    assert outcome.headway_s == pytest.approx(LEAST_HEADWAYS[name][scenario], abs=0.02)
    assert (outcome.status, result.compliant, result.worst_margin_s) == ("missed", False, None)


def test_an_impossible_scenario_names_its_cause_and_leaves_the_others_their_margin():
    data = example("halt")
    data["scenarios"][3]["headway_s"] = 150
    result = designed(data)
    shortfall = result.scenarios[3].shortfall
    assert shortfall.km == 9.6
    assert "(platform)" in shortfall.cause
    assert "dwell of 45 s" in shortfall.cause
    assert result.worst_margin_s == min(s.margin_s for s in result.scenarios[:3]) >= 0


def test_a_conflict_is_named_and_relaxed_by_a_common_amount():
    # Each window is best served by a 200 m block of its own, and those two would overlap.
    data = example("plain")
    (scenario,) = data["scenarios"]
    data["scenarios"] = [
        scenario | {"id": "first", "from_km": 5.0, "to_km": 5.2, "headway_s": 75.5},
        scenario | {"id": "second", "from_km": 5.1, "to_km": 5.3, "headway_s": 75.5},
        scenario | {"id": "elsewhere", "from_km": 10, "to_km": 20},
    ]
    sites = [4, 4.95, 5.05, 5.15, 5.25, 6.2]
    data["rules"] = {"no_board_zones": [{"from_km": a, "to_km": b} for a, b in pairwise(sites)]}
    for alone in data["scenarios"]:
        assert designed(data | {"scenarios": [alone]}).compliant
    first, second, elsewhere = designed(data).scenarios
    assert first.shortfall.conflicts_with == ("second",)
    assert first.shortfall.reachable_s < 75.5
    assert "cannot be met together" in second.shortfall.cause
    # One 300 m block over both windows: 100 m more than either may have.
    assert [first.headway_s, second.headway_s] == pytest.approx([75.483 + 1.8] * 2, abs=0.002)
    assert elsewhere.status == "met"


def test_section_tolerance_keeps_blocks_under_the_longest_allowed():
    result = designed(example("plain") | {"rules": {"section_tolerance": 0.2}})
    assert len(lengths(result)) == 10
    assert max(lengths(result)) <= 0.8 * 2673
    assert result.layout.boards[1].reason.startswith("scenario A")


def test_the_headway_comes_before_the_section_tolerance():
    result = designed(example("plain") | {"rules": {"section_tolerance": 0.2, "min_block_m": 2400}})
    assert result.compliant
    assert "6.9%, not 20.0%" in result.notes[0]


def test_max_block():
    result = designed(example("plain") | {"rules": {"max_block_m": 1000}, "scenarios": []})
    assert len(lengths(result)) == 20
    assert max(lengths(result)) <= 1000
    assert result.layout.boards[1].reason.startswith("max_block_m")


def test_each_board_has_its_reason_and_range():
    first, before, board, after, *_ = designed(example("plain")).layout.boards
    assert (first.fixed, first.min_km, first.max_km) == (True, 0, 0)
    assert "start of track" in first.reason
    assert board.reason.startswith("scenario A: 161.")
    assert (board.min_km, board.max_km) == pytest.approx((after.km - 2.673, before.km + 2.673))


def test_the_backward_pass_makes_each_block_as_long_as_allowed():
    result = designed(example("plain"), method="backward")
    assert lengths(result) == [19_900 - 7 * 2673] + [2673] * 7


def test_the_backward_pass_can_fail_where_the_exact_method_does_not():
    # It lands 100 m past a zone that is only just short enough, and can then no longer reach its end.
    data = example("plain") | {"rules": {"no_board_zones": [{"from_km": 14.5, "to_km": 17.127}]}}
    exact, backward = designed(data), designed(data, method="backward")
    assert (exact.compliant, backward.compliant, backward.optimal) == (True, False, False)
    assert backward.scenarios[0].shortfall.reachable_s < 120


def test_the_danish_case():
    case = designer.load_case(example_files()["naestved-nykobing"])
    result = designer.design(case)
    assert result.compliant
    assert result.optimal
    counts = {
        required: sum(s.required_s == required for s in result.scenarios) for required in (165, 130, 85, 25)
    }
    assert counts == {165: 16, 130: 16, 85: 12, 25: 16}
    for scenario in result.scenarios:
        if scenario.required_s == 25:
            assert scenario.headway_s == pytest.approx(27.1, abs=0.01)
        else:
            assert scenario.status == "met"
    assert designer.curves(case, train="ET").trains[0].indication_gap_s == 5


def test_a_block_may_meet_its_target_exactly_at_low_speed():
    data, speed = example("plain"), 5.0
    data["line"]["tracks"][0]["to_km"], data["line"]["speed_limits"][0]["kmh"] = 2.1, 3.6 * speed
    data["scenarios"][0]["headway_s"] = 8 + 4 + (speed**2 / 1.4 + 13 * speed + 500 + 50 + 350) / speed
    assert lengths(designed(data)) == [500] * 4


def test_no_board_rests_on_a_braking_curve_that_just_misses_it():
    case = designer.parse_case(random_case(337))
    railway, result = Railway(case), designer.design(case)
    for requirement, scenario in zip(railway.requirements, result.scenarios, strict=True):
        (run,) = requirement.pairing.followers
        route, need = run.route, requirement.need_of(run, requirement.overlap)
        placed = [b for b in result.layout.boards if not b.fixed and b.direction == route.direction]
        at = np.array([route.pieces[0].position_of(round(1e6 * board.km)) / 1000 for board in placed])
        jump = (need(at) - need(at - 0.4)).max()
        assert jump < max(1, scenario.margin_s)


def test_a_lost_scenario_gives_way_to_one_that_can_be_met():
    data, sites = example("plain"), [4, 4.95, 5.05, 5.15, 5.25, 6.2]
    data["rules"] = {"no_board_zones": [{"from_km": a, "to_km": b} for a, b in pairwise(sites)]}
    data["scenarios"] = [
        data["scenarios"][0] | {"id": "lost", "from_km": 5.0, "to_km": 5.2, "headway_s": 10},
        data["scenarios"][0] | {"id": "tight", "from_km": 5.1, "to_km": 5.3, "headway_s": 75.5},
    ]
    lost, tight = designed(data).scenarios
    assert tight.status == "met"
    assert lost.shortfall.conflicts_with == ("tight",)


def test_the_backward_pass_says_when_it_breaks_a_rule():
    zone = {"from_km": 14.5, "to_km": 17.127}
    data = example("plain") | {"rules": {"no_board_zones": [zone], "max_block_m": 2673}, "scenarios": []}
    result = designed(data, method="backward")
    assert (result.compliant, result.optimal) == (False, False)
    assert "over max_block_m" in result.notes[0]


@pytest.mark.parametrize("stop_km", [15.1, 15.15])
def test_a_dwell_clear_of_the_fouling_point_is_not_given_as_a_cause(stop_km):
    data = example("loop")
    data["services"][2]["stops"][0]["km"] = stop_km
    data["scenarios"][1]["headway_s"] = 120
    assert "dwell" not in designed(data).scenarios[1].shortfall.cause


def test_boards_and_counters_of_one_pattern_get_different_names():
    data = example("plain") | {"rules": {"board_name": "X{serial}", "counter_name": "X{serial}"}}
    layout = designed(data).layout
    assert len({piece.name for piece in (*layout.boards, *layout.axle_counters)}) == 18


def test_a_gradient_off_the_line_is_noted():
    data = example("plain")
    data["line"]["gradients"] = [{"from_km": 3000, "to_km": 4000, "permille": -20}]
    assert designed(data).notes == (
        "line.gradients[0], from km 3000.000 to km 4000.000, lies off the line and has no effect.",
    )
