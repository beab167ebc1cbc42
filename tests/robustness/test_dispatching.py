import os
from dataclasses import replace

import numpy as np
import pytest

from designer.dispatching import first_come as first_come_module
from designer.dispatching.first_come import completed, first_come
from designer.dispatching.graph import Graph
from designer.dispatching.optimiser import optimised
from designer.dispatching.quiet import quiet
from designer.dispatching.schedule import OPEN, least_shifts, planned_ways, timetable_order, value
from tests.robustness.railways import best_value, clashes, every_decision, punctual, railway

GOALS = "max_knock_on", "total_tardiness"


def junction(late_s, siding_s=None):
    """Two trains hold one place for 100 s from 0 s and 100 s. The second may have a slower way round it."""
    earliest = np.array([late_s, 0.0, *([] if siding_s is None else [siding_s])])
    count = len(earliest)
    return Graph(
        way_train=np.array([0, 1, 1][:count]),
        way_nodes=np.arange(count + 1),
        earliest=earliest,
        step=np.zeros(count),
        alone=np.array([late_s, 0.0, 0.0][:count]),
        due=np.zeros(count),
        conflict_ways=np.array([[0, 1]]),
        request_node=np.array([[0, 1]]),
        request_s=np.array([[0.0, 100.0]]),
        arc_choice=np.array([0, 1]),
        arc_tail=np.array([0, 1]),
        arc_head=np.array([1, 0]),
        arc_s=np.array([0.0, 200.0]),
    )


def assert_safe(graph, decision):
    assert graph.way_train[decision.taken].tolist() == np.unique(graph.way_train).tolist()
    assert clashes(graph, decision) == []
    assert (decision.shifts >= graph.earliest).all()
    steps = np.delete(np.diff(decision.shifts) - graph.step[1:], graph.way_nodes[1:-1] - 1)
    assert (steps > -1e-6).all()


def test_the_timetable_order_passes_a_delay_on():
    graph = junction(130.0)
    decision = timetable_order(graph)
    assert decision.shifts.tolist() == [130, 130]
    assert [value(graph, decision, goal) for goal in GOALS] == [130, 260]


@pytest.mark.parametrize(("late_s", "shifts"), [(90.0, [90, 90]), (100.0, [100, 100]), (130.0, [200, 0])])
def test_the_train_that_asks_first_goes_first(late_s, shifts):
    assert first_come(junction(late_s)).shifts.tolist() == shifts


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(("siding_s", "rerouted"), [(20.0, True), (50.0, False), (60.0, False)])
def test_another_way_is_taken_only_for_a_gain(goal, siding_s, rerouted):
    assert optimised(junction(50.0, siding_s), goal, 100).taken.tolist() == [True, not rerouted, rerouted]


def test_trains_cannot_change_order_on_one_track():
    graph = railway(0, trains=2, rerouted=0, both_ways=False)
    choices = np.zeros(len(graph.conflict_ways), np.int64)
    assert least_shifts(graph, planned_ways(graph), choices) is not None
    choices[-1] = 1
    assert least_shifts(graph, planned_ways(graph), choices) is None


def impasse(siding_s):
    """Whichever train goes first at the junction must also wait for the other."""
    return replace(
        junction(0.0, siding_s),
        arc_choice=np.array([0, 0, 1, 1]),
        arc_tail=np.array([0, 1, 0, 1]),
        arc_head=np.array([1, 0, 1, 0]),
        arc_s=np.full(4, 10.0),
    )


@pytest.mark.parametrize("goal", GOALS)
def test_only_the_optimiser_finds_a_way_round_a_deadlock(goal):
    assert timetable_order(impasse(40.0)) is None
    assert first_come(impasse(40.0)) is None
    assert optimised(impasse(40.0), goal, 100).taken.tolist() == [True, False, True]
    assert optimised(impasse(None), goal, 100) is None


@pytest.mark.parametrize("seed", range(12))
def test_the_optimiser_equals_enumeration(seed):
    graph = railway(seed, gap_s=40)
    decisions = list(every_decision(graph))
    for goal in GOALS:
        decision = optimised(graph, goal, 10_000)
        assert_safe(graph, decision)
        assert not decision.cut_short
        assert value(graph, decision, goal) == pytest.approx(best_value(graph, decisions, goal), abs=1e-3)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("node_limit", [0, 1])
def test_a_short_search_is_no_worse_than_first_come_and_owns_up(goal, node_limit):
    cut_short = []
    for seed in range(3):
        graph = railway(seed, trains=4, sections=4, gap_s=40)
        decision = optimised(graph, goal, node_limit)
        assert_safe(graph, decision)
        assert value(graph, decision, goal) <= value(graph, first_come(graph), goal)
        if not decision.cut_short:
            best = value(graph, optimised(graph, goal, 10_000), goal)
            assert value(graph, decision, goal) == pytest.approx(best, abs=1e-3)
        cut_short.append(decision.cut_short)
    assert node_limit or any(cut_short)


@pytest.mark.parametrize("seed", range(15))
def test_first_come_finds_its_own_way_out_of_deadlocks(seed):
    graph = railway(seed, trains=8, sections=4, late_s=900, gap_s=40)
    decision = completed(graph, planned_ways(graph), np.full(len(graph.conflict_ways), OPEN))
    assert_safe(graph, decision)
    assert (decision.taken == planned_ways(graph)).all()


def test_first_come_ends_with_the_timetable_order(monkeypatch):
    monkeypatch.setattr(first_come_module, "BACKTRACKS", 0)
    assert first_come(junction(130.0)).shifts.tolist() == [130, 130]


@pytest.mark.parametrize("seed", range(5))
def test_punctual_trains_keep_the_timetable(seed):
    graph = punctual(railway(seed, trains=8, sections=4))
    planned = timetable_order(graph)
    for decision in (first_come(graph), *(optimised(graph, goal, 100) for goal in GOALS)):
        assert (decision.taken == planned.taken).all()
        assert decision.shifts == pytest.approx(planned.shifts)
    assert [value(graph, planned, goal) for goal in GOALS] == [0, 0]


@pytest.mark.parametrize("goal", GOALS)
def test_decisions_repeat(goal):
    one, other = (optimised(railway(3, trains=5, gap_s=40), goal, 5) for _ in range(2))
    assert one.taken.tolist() == other.taken.tolist()
    assert one.shifts.tolist() == other.shifts.tolist()
    assert one.cut_short == other.cut_short


def test_the_solver_is_silenced_only_while_it_runs(capfd):
    with quiet():
        os.write(1, b"solver")
    os.write(1, b"ours")
    assert capfd.readouterr().out == "ours"
