"""What a result says of itself holds."""

import json
from itertools import count, islice
from math import inf
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.cli import main
from tests.checks.support import boards, checked
from tests.reference.cases import random_case
from tests.reference.exhaustive import Exhaustive
from tests.reference.small_cases import small_case
from tests.support import EXAMPLES, designed, example


def fault(name):
    return str(EXAMPLES / "faults" / f"{name}.yaml")


def test_the_least_cost_compliant_layout_uses_the_tolerance(tmp_path, capsys):
    out, table = tmp_path / "layout.json", tmp_path / "front.csv"
    assert (
        main(["tradeoff", fault("tolerated"), "--exact-only", "--json", "-o", str(out), "--csv", str(table)])
        == 0
    )
    result = json.loads(capsys.readouterr().out)
    least = result["least_cost_compliant"]
    assert (least["cost"], least["lower_bound"], least["optimal"], least["compliant"]) == (12, 12, True, True)
    assert result["front"][result["cheapest_compliant"]]["cost"] == 100
    assert json.loads(out.read_text()) == least["layout"]
    assert main(["check", fault("tolerated"), str(out)]) == 0
    main(["tradeoff", fault("tolerated"), "--exact-only"])
    for text, cost in [(table.read_text("utf-8-sig"), ",12.0,"), (capsys.readouterr().out, " 12 ")]:
        (line,) = (line for line in text.splitlines() if "cheapest compliant" in line)
        assert cost in line


@pytest.mark.long
@pytest.mark.parametrize("two_way", [False, True])
def test_it_is_the_least_that_brute_force_finds(two_way):
    costs = []
    for seed in islice(count(), 40):
        rng, data = Random(-seed), small_case(seed, two_way=two_way, tight=True)
        for scenario in data["scenarios"]:
            scenario["tolerance_s"] = rng.choice([0, 0.7, 3])
        problem = Exhaustive(case := designer.parse_case(data))
        if problem.least_cost(problem.required + inf) < inf:
            least = designer.tradeoff(case, exact_only=True).least_cost_compliant
            costs.append(problem.least_cost(problem.required + [s.tolerance_s for s in case.scenarios]))
            assert (least.cost if least else inf) == costs[-1], seed
            assert not least or (least.optimal and least.compliant)
    assert 10 < sum(cost < inf for cost in costs) < len(costs)


def test_a_cost_is_least_for_the_targets_that_the_result_names():
    without, with_more = (designed(example(f"faults/{name}")) for name in ("add-without", "add-with"))
    assert with_more.cost < without.cost
    for name, result in [("add-without", without), ("add-with", with_more)]:
        target = next(target.target_s for target in result.targets if target.id == "B_end-up")
        assert f"B_end-up at {target:.2f} s in place of 287.25 s" in result.optimal_for
        data = example(f"faults/{name}")
        for scenario, held in zip(data["scenarios"], result.targets, strict=True):
            scenario["headway_s"] = held.target_s + 0.001
        again = designed(data)
        assert (again.cost, again.compliant, again.optimal_for) == (
            result.cost,
            True,
            "the required headways",
        )


def test_the_summary_leads_with_what_is_missed(capsys):
    assert main(["design", fault("add-with")]) == 1
    summary = capsys.readouterr().out.split("\n\n")[-1].splitlines()
    assert summary[0] == "Not compliant: missed D-up, B_end-up (2 of 4)."
    main(["design", fault("add-with"), "--details"])
    assert "Worst margin, leaving out the 2 that no layout meets: " in capsys.readouterr().out


def test_a_design_with_room_to_spare_passes_on_extreme_gradients():
    result = designed(example("faults/verify"), verify=True)
    assert result.verification.passed
    assert result.scenarios[0].headway_s == pytest.approx(191.59, abs=0.02)


def test_a_design_s_own_layout_needs_nothing_added_and_does_not_beat_its_least_headway():
    data = example("faults/keep-adds")
    first = designed(data)
    again = designed(data, keep=first.layout)
    assert again.cost == first.cost
    assert again.scenarios[0].headway_s == first.scenarios[0].shortfall.reachable_s


@settings(max_examples=25)
@given(st.integers(0, 100_000))
def test_keeping_a_design_adds_nothing_unless_targets_conflict(seed):
    first = designed(data := random_case(seed))
    if not any(s.shortfall and s.shortfall.conflicts_with for s in first.scenarios):
        assert designed(data, keep=first.layout).cost == first.cost
    assert all(s.headway_s >= s.shortfall.reachable_s for s in first.scenarios if s.shortfall)


def test_a_counter_at_the_tail_of_a_standing_train_is_noted_and_can_be_kept_clear():
    data = example("halt") | {"rules": {}}
    data["scenarios"] = [data["scenarios"][3] | {"headway_s": 500}]
    layout = {"boards": boards(0, 4, 9.6, 10.4, 13, 17, 20, 23.9)}
    data["scenarios"][0]["headway_s"] = checked(data, layout).scenarios[0].headway_s + 0.01
    (note,) = (note for note in checked(data, layout).notes if "behind the tail" in note)
    data["services"][1]["stops"][0]["km"] = 9.999
    assert float(note.split()[3]) == pytest.approx(checked(data, layout).scenarios[0].headway_s, abs=2.5)


@settings(max_examples=25)
@given(st.integers(0, 100_000))
def test_with_clearance_no_placed_board_is_near_a_cliff(seed):
    data = random_case(seed)
    data["rules"] |= {"clearance_m": 5, "max_block_m": None}
    result = designed(data)
    near = " ".join(note for note in result.notes if "off its plan" in note)
    assert not [board.name for board in result.layout.boards if not board.fixed and f"{board.name}:" in near]


def out_of_reach_but_tolerated(**rules):
    data = example("plain") | {"rules": rules}
    data["scenarios"][0] |= {"headway_s": 40, "tolerance_s": 110}
    return designer.parse_case(data)


def test_a_budget_that_covers_a_compliant_layout_buys_one():
    result = designer.tradeoff(out_of_reach_but_tolerated(), exact_only=True, budget=60)
    assert result.picked.compliant


def test_the_cheapest_compliant_layout_keeps_the_section_tolerance():
    case = out_of_reach_but_tolerated(section_tolerance=0.3)
    tolerated = example("plain") | {"rules": {"section_tolerance": 0.3}}
    tolerated["scenarios"][0]["headway_s"] = 150
    assert designer.tradeoff(case, exact_only=True).least_cost_compliant.cost == designed(tolerated).cost
