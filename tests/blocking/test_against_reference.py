"""Designs of random lines, judged by the reference model."""

from functools import cache

import pytest

import designer
from designer.blocking.railway import Railway
from designer.network.equipment import Marker
from tests.reference.blocking import Reference
from tests.reference.cases import HEADWAY_CASES, MODELS, random_case
from tests.reference.rules import SIGN, boards_of, broken_rules, cost_of, counters_of, mm
from tests.support import example, mirrored

SEEDS = range(24)
GRID_S = 0.3
"""What a 1 m grid may be off by."""


@cache
def designed(seed):
    case = designer.parse_case(random_case(seed))
    result = designer.design(case, blocks=True)
    return case, result, Reference(case, boards_of(result.layout))


@pytest.mark.parametrize(
    ("name", "times"), [("halt", [597.6, 731.5]), ("loop", [468.0, 639.1, 1356.0])], ids=["halt", "loop"]
)
def test_the_reference_gives_the_running_times_of_the_examples(name, times):
    runs = Reference(designer.parse_case(example(name))).runs.values()
    assert [run.running_time for run in runs] == pytest.approx(times, abs=0.05)


def test_the_reference_gives_the_headway_of_the_formula():
    case = designer.parse_case(example("plain"))
    boards = {("main", "up", 2_487_500 * i) for i in range(9)}
    assert Reference(case).headway(case.scenarios[0], boards) == pytest.approx(116.67, abs=0.02)


@pytest.mark.long
def test_the_seeds_cover_the_model():
    cases = [designed(seed)[0] for seed in SEEDS]
    scenarios = [scenario for case in cases for scenario in case.scenarios]
    followers = {
        (run.train.braking.model, run.route.direction, bool(run.stops))
        for case, _, reference in map(designed, SEEDS)
        for run in (reference.runs[scenario.follower] for scenario in case.scenarios)
    }
    assert followers == {(m, d, stops) for m in MODELS for d in SIGN for stops in (False, True)}
    assert {scenario.case for scenario in scenarios} == set(HEADWAY_CASES)
    assert any(scenario.measure == "departure" for scenario in scenarios)
    assert any(scenario.from_km is not None for scenario in scenarios)


@pytest.mark.parametrize("seed", SEEDS)
def test_running_times(seed):
    case, _, reference = designed(seed)
    for service in designer.run(case).services:
        run = reference.runs[service.id]
        assert service.running_time_s == pytest.approx(run.running_time, abs=GRID_S)
        arrivals = [run.arrives(stop) - run.leaves(run.route.start) for stop in sorted(run.stops)]
        assert [stop.arrival_s for stop in service.stops] == pytest.approx(arrivals, abs=GRID_S)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_headway_of_every_block(seed):
    case, result, reference = designed(seed)
    for scenario, outcome in zip(case.scenarios, result.scenarios, strict=True):
        route = reference.runs[scenario.follower].route
        expected = reference.block_headways(scenario, boards_of(result.layout))
        reported = {route.along(block.from_km): block.headway_s for block in outcome.blocks}
        assert reported == pytest.approx(expected, abs=GRID_S), scenario.id
        assert outcome.headway_s == pytest.approx(max(expected.values()), abs=GRID_S), scenario.id


@pytest.mark.parametrize("seed", SEEDS)
def test_every_rule_holds(seed):
    case, result, _ = designed(seed)
    boards = boards_of(result.layout)
    assert broken_rules(case, boards, counters_of(result.layout)) == []
    assert result.cost == cost_of(case, boards)


@pytest.mark.parametrize(
    ("km", "rule"),
    [
        (5.0005, "whole metres"),
        (12.5, "zone"),
        (10.279, "min_block_m"),
        (23.95, "outside the end boards"),
        (0.029, "min_section_m"),
    ],
)
def test_the_rule_checker_objects(km, rule):
    case = designer.parse_case(example("halt"))
    boards = {("main", "up", mm(at)) for at in (0, 10.08, 23.9)}
    assert broken_rules(case, boards) == []
    assert rule in dict(broken_rules(case, boards | {("main", "up", mm(km))}))


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_mirrored_case_has_the_same_answer(seed):
    case, result, _ = designed(seed)
    turned = designer.parse_case(mirrored(random_case(seed)))
    other = designer.design(turned)
    assert other.cost == result.cost
    assert other.worst_margin_s == pytest.approx(result.worst_margin_s, abs=0.005)
    assert [s.status for s in other.scenarios] == [s.status for s in result.scenarios]
    times, turned_times = ([s.running_time_s for s in designer.run(c).services] for c in (case, turned))
    assert turned_times == pytest.approx(times, abs=0.002)


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS[:8])
def test_a_board_can_move_over_its_range_and_no_further(seed):
    case, result, reference = designed(seed)
    boards = boards_of(result.layout)
    railway = Railway(case)

    def exact(layout):
        given, overlap = railway.fixed.equipment, railway.network.overlap
        return railway.headways(given.with_boards(map(Marker._make, layout), overlap))

    targets = exact(boards).clip(min=[scenario.headway_s for scenario in case.scenarios])

    def overrun(layout):
        return max(reference.headway(s, layout) - t for s, t in zip(case.scenarios, targets, strict=True))

    placed = [board for board in result.layout.boards if not board.fixed]
    assert placed
    for board in placed:
        others = boards - {(board.track, board.direction, mm(board.km))}
        assert board.min_km <= board.km <= board.max_km
        for km, outward in ((board.min_km, -1000), (board.max_km, 1000)):
            at_end, past = (others | {(board.track, board.direction, mm(km) + by)} for by in (0, outward))
            assert broken_rules(case, at_end) == []
            assert overrun(at_end) <= GRID_S
            # A metre is worth less than the grid's error, so the library's own arithmetic settles the edge.
            assert (exact(at_end) <= targets + 1e-6).all(), board.name
            (moved,) = past - others
            slows = reference.slows_a_train(moved, clearance_m=1.5)
            assert broken_rules(case, past) or slows or (exact(past) > targets).any(), board.name
