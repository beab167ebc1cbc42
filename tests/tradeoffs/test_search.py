from itertools import combinations, pairwise

import numpy as np
import pytest
from pymoo.indicators.hv import HV

import designer
from designer.blocking.railway import Railway
from designer.network.equipment import Marker
from tests.reference.blocking import Reference
from tests.reference.rules import boards_of, broken_rules, counters_of
from tests.support import example

MANY = ["cost", "A", "B_start", "B_end", "D"]


def searched(data, **options):
    return designer.tradeoff(designer.parse_case(data), **{"generations": 6, "population": 16} | options)


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "objectives"), [("halt", MANY), ("loop", None), ("both-ways", ["cost", "A-up", "A-down"])]
)
def test_every_point_is_valid_undominated_and_has_the_figures_it_claims(name, objectives):
    case = designer.parse_case(example(name))
    result = searched(example(name), **{"objectives": objectives} if objectives else {})
    reference = Reference(case)
    for point in [*result.front, *result.alternatives]:
        boards = boards_of(point.layout)
        assert not broken_rules(case, boards, counters_of(point.layout))
        assert (
            point.cost == len(boards) + len(point.layout.axle_counters) == point.boards + point.axle_counters
        )
        assert point.worst_margin_s == pytest.approx(
            min(s.required_s - s.headway_s for s in point.scenarios), abs=2e-3
        )
    for point in [*result.front[:25:3], *result.alternatives[::3]]:
        expected = [reference.headway(scenario, boards_of(point.layout)) for scenario in case.scenarios]
        assert [scenario.headway_s for scenario in point.scenarios] == pytest.approx(expected, abs=0.1)
    for a, b in combinations([np.array(point.objective_values) for point in result.alternatives], 2):
        assert (a < b).any()
        assert (b < a).any()


def test_objective_values_weights_and_groups():
    data = example("halt")
    for scenario, weight in zip(data["scenarios"], (1, 10, 100, 1000), strict=True):
        scenario |= {"weight": weight, "group": "mixed" if scenario["case"][0] == "B" else None}
    for point in searched(data, objectives=["missed", "shortfall", "mixed", "cost"]).alternatives:
        missed = sum(10**i for i, scenario in enumerate(point.scenarios) if scenario.status == "missed")
        shortfall = sum(max(s.headway_s - s.required_s, 0) for s in point.scenarios)
        mixed = max(s.headway_s for s in point.scenarios[1:3])
        assert point.objective_values == pytest.approx((missed, shortfall, mixed, point.cost), abs=0.003)


def test_scenarios_that_no_objective_measures_stay_met():
    alternatives = searched(example("loop"), objectives=["cost", "A"]).alternatives
    assert len(alternatives) > 5
    assert {s.status for point in alternatives for s in point.scenarios[1:]} == {"met"}


def test_99_percent_of_the_enumerated_hypervolume():
    data, sites = example("halt"), [*range(500, 7000, 500)]
    data["line"] = {
        "tracks": [{"id": "main", "from_km": 0, "to_km": 7.1}],
        "speed_limits": [{"from_km": 0, "to_km": 7.1, "kmh": 160}, {"from_km": 1, "to_km": 1.5, "kmh": 90}],
    }
    data["rules"] = {
        "no_board_zones": [{"from_km": a / 1000, "to_km": b / 1000} for a, b in pairwise([0, *sites, 7000])]
    }
    data["services"][1]["stops"] = [{"km": 5.4, "dwell_s": 30}]
    data["scenarios"] = [data["scenarios"][0], data["scenarios"][3]]
    railway = Railway(designer.parse_case(data))

    def headways(chosen):
        boards = [Marker("main", "up", 1000 * at) for at in chosen]
        return railway.headways(railway.fixed.equipment.with_boards(boards, 50_000))

    every = np.array(
        [[2 * (n + 2), *headways(chosen)] for n in range(len(sites) + 1) for chosen in combinations(sites, n)]
    )
    result = designer.tradeoff(designer.parse_case(data), objectives=["cost", "A", "D"])
    low, high = every.min(axis=0), every.max(axis=0)
    volume = HV(ref_point=np.full(3, 1.1))
    found = volume((np.array([point.objective_values for point in result.alternatives]) - low) / (high - low))
    assert 0.99 < found / volume((every - low) / (high - low)) < 1.0001


@pytest.mark.long
@pytest.mark.parametrize("objectives", [MANY[:3], MANY], ids=["NSGA-II", "NSGA-III"])
def test_a_seed_gives_one_result_with_any_number_of_workers(objectives):
    first, again, parallel = (
        searched(example("halt"), objectives=objectives, seed=5, workers=n) for n in (1, 1, 2)
    )
    assert first == again == parallel
    assert first != searched(example("halt"), objectives=objectives, seed=6)


def test_thinning_keeps_the_extremes_and_the_cheapest_compliant():
    full, few = (
        searched(example("halt"), objectives=MANY, max_alternatives=n).alternatives for n in (500, 8)
    )
    assert len(few) == 8 < len(full)
    assert next(point for point in full if point.compliant) in few
    least = [np.min([point.objective_values for point in points], axis=0).tolist() for points in (few, full)]
    assert least[0] == least[1]


@pytest.mark.parametrize("stage", ["front", "prices", "search"])
def test_ctrl_c_ends_with_the_best_so_far(stage):
    def interrupt(progress):
        if (progress.stage, progress.done) == (stage, 3):
            raise KeyboardInterrupt

    result, full = (
        searched(example("halt"), on_progress=interrupt),
        searched(example("halt"), exact_only=True),
    )
    assert result.ending == "interrupted"
    assert result.front == full.front[: 2 if stage == "front" else None]
    assert bool(result.alternatives) == (stage == "search")


def test_a_time_limit_ends_a_search_that_would_go_on():
    result = searched(example("halt"), generations=900, time_limit_s=1e-6)
    assert result.ending == "time_limit"
    assert result.front
