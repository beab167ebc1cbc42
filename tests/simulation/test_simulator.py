"""The simulator against the calculation, and against what must never happen."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.blocking.railway import Railway
from designer.network.layouts import installed
from designer.simulation.interlocking import Interlocking
from designer.simulation.pair import Pair
from designer.simulation.traffic import Journey, Traffic
from tests.reference.cases import random_case
from tests.support import example

V = 200 / 3.6


def equipped(data):
    case = designer.parse_case(data)
    railway, result = Railway(case), designer.design(case)
    equipment = installed(result.layout, railway.network, railway.fixed).equipment
    return railway, Interlocking(railway.network, equipment), result


def assert_safe(outcome, interlocking, journeys):
    """Judged from where the trains were, not from what the interlocking believed."""
    assert outcome.complete
    held = {}
    for i, journey in enumerate(journeys):
        steps, blocks = outcome.samples[outcome.samples["train"] == i], outcome.of(i, "block")
        assert (steps["position"][1:] <= steps["authority"][:-1]).all()
        assert (np.diff(steps["position"]) >= 0).all()
        assert steps["acceleration"].min() > -2.5
        for block in blocks:
            assert (steps["time"][steps["position"] > block["board"]] >= block["granted_at"]).all()
        for use in interlocking.along(journey.run.move).uses:
            tail = steps["position"] - journey.run.train.length_m
            inside = steps["time"][(steps["position"] > use["near"]) & (tail < use["far"] - 1e-6)]
            held.setdefault(use["section"], []).append((inside.min(), inside.max()))
    for spans in held.values():
        assert all(first[1] < second[0] for first, second in pairwise(sorted(spans)))
    for section in np.unique(outcome.uses["section"]):
        uses = np.sort(outcome.uses[outcome.uses["section"] == section], order="released_at")
        assert (uses["claimed_at"][1:] >= uses["released_at"][:-1]).all()


@pytest.mark.parametrize("seed", range(60))
def test_the_least_unhindered_headway_is_the_calculated_one(seed):
    railway, interlocking, result = equipped(random_case(seed))
    for requirement, scenario in zip(railway.requirements, result.scenarios, strict=True):
        # Searched from far off, so that the calculation gives it no hint.
        assert Pair(interlocking, requirement.pairing).least_headway(0) == pytest.approx(
            scenario.headway_s, abs=0.05
        )


@settings(max_examples=40)
@given(seed=st.integers(0, 10_000), data=st.data())
def test_crowded_traffic_in_both_directions_stays_safe(seed, data):
    railway, interlocking, _ = equipped(random_case(seed))
    runs = data.draw(st.lists(st.sampled_from(list(railway.runs)), min_size=2, max_size=6))
    journeys = [Journey(railway.runs[name]) for name in runs]
    gaps = data.draw(st.lists(st.integers(0, 200), min_size=len(runs), max_size=len(runs)))
    outcome = Traffic(interlocking, journeys).run(np.cumsum(gaps), sampled=True)
    assert_safe(outcome, interlocking, journeys)
    assert outcome.trains["delay"][0] == pytest.approx(0, abs=1e-3)
    assert outcome.trains["delay"].min() > -0.05


def test_a_train_held_at_a_board_waits_there_and_accelerates_away():
    data = example("plain")
    data["services"].append(data["services"][0] | {"id": "stopping", "stops": [{"km": 11, "dwell_s": 900}]})
    railway, interlocking, result = equipped(data)
    journeys = [Journey(railway.runs[name]) for name in ("stopping", "through")]
    outcome = Traffic(interlocking, journeys).run([0, 200], sampled=True)
    steps, board = outcome.samples[outcome.samples["train"] == 1], 1000 * result.layout.boards[4].km
    waiting = steps[steps["speed"] == 0]
    assert waiting["position"] == pytest.approx(board, abs=0.5)
    # It leaves 12 s after the leader's tail has passed the next counter.
    cleared = float(railway.runs["stopping"].trajectory.reaches(1000 * result.layout.boards[5].km + 400))
    assert waiting["time"].max() == pytest.approx(cleared + 12, abs=1e-6)
    assert outcome.trains["delay"][1] == pytest.approx(cleared + 12 + V - (200 + board / V), abs=0.05)


def test_hindered_at_the_indication_curve_but_braking_only_at_the_permitted_curve():
    railway, interlocking, result = equipped(example("plain"))
    pair, reached = Pair(interlocking, railway.requirements[0].pairing), result.scenarios[0].headway_s
    for forward, hindered, brakes in [
        (-0.01, False, False),
        (0.1, True, False),
        (4.9, True, False),
        (5.1, True, True),
    ]:
        blocks = pair.run(reached - forward).of(1, "block")
        assert np.isfinite(blocks["hindered_at"]).any() == hindered
        assert np.isfinite(blocks["braked_at"]).any() == brakes


@pytest.mark.parametrize("seed", range(8))
def test_the_time_lost_hardly_depends_on_the_step(seed):
    railway, interlocking, _ = equipped(random_case(seed))
    run = next(iter(railway.runs.values()))
    traffic = Traffic(interlocking, [Journey(run)] * 2)
    coarse, fine = (traffic.run([0, 30], step_s=step).trains["delay"][1] for step in (0.5, 0.05))
    assert coarse == pytest.approx(fine, abs=0.5)
    assert fine > 5


def test_trains_that_wait_for_each_other_end_the_run():
    railway, interlocking, _ = equipped(example("both-ways"))
    traffic = Traffic(interlocking, [Journey(run) for run in railway.runs.values()])
    traffic.keep_order(traffic.uses["near"])
    assert not traffic.run([0, 0]).complete
