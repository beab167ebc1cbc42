"""Blocking times on networks, against the design's own arithmetic and the simulator's interlocking."""

from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.blocking.railway import Railway
from designer.capacities.scenarios import scenario_headways
from designer.capacities.systems import SYSTEM_NAMES, system_of
from designer.network.layouts import workable
from designer.simulation.interlocking import Interlocking
from tests.reference.networks import random_network
from tests.support import example

seeded = settings(max_examples=12, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 10_000)
CASES = Path(__file__).parents[2] / "cases"


def as_turnouts(data):
    """A corridor with each loop as a track and two turnouts."""
    data = deepcopy(data)
    data["line"]["turnouts"] = [
        {"id": f"{row['id']}/{end}", "track": main, "km": row[f"{end}_km"], "facing": facing}
        | {"branch": row["id"], "branch_end": end}
        for row in data["line"]["tracks"]
        if (main := row.pop("loop_of", None))
        for end, facing in (("from", "up"), ("to", "down"))
    ]
    return data


def systems_of(case, layout=None):
    railway = Railway(case)
    equipment = workable(layout or designer.design(case).layout, railway.network, railway.fixed)
    return {name: system_of(name, railway, equipment) for name in SYSTEM_NAMES}


def assert_the_systems_agree(case, layout=None):
    systems = systems_of(case, layout)
    found = {name: np.array(scenario_headways(system)) for name, system in systems.items()}
    level2 = systems["etcs_l2"]
    assert found["etcs_l2"] == pytest.approx(level2.railway.headways(level2.installed), abs=1e-6)
    assert all(np.isfinite(headways).all() for headways in found.values())
    if layout is None:  # virtual boards have the rule's overlap, which a layout's own can beat
        assert (found["hybrid_l3"] <= found["etcs_l2"] + 1e-6).all()
        assert (
            found["moving_block"] <= found["hybrid_l3"] + case.systems.moving_block.report_cycle_s + 0.5
        ).all()
    for name in ("etcs_l2", "hybrid_l3", "ns54"):
        system = systems[name]
        interlocking = Interlocking(system.network, system.equipment)
        for run in (run for runs in system.services.values() for run in runs):
            held = [p for p in interlocking.along(run.move).passages if p.far > run.move.tail]
            stairway = system.stairway(run)
            assert stairway.near.tolist() == [p.near for p in held]
            assert (stairway.start < stairway.end).all()


@pytest.mark.parametrize("name", ["flat-junction", "terminus", "single-line", "whole-scheme"])
def test_the_examples_have_the_headways_of_the_design(name):
    assert_the_systems_agree(designer.load_case(CASES / f"{name}.yaml"))


@pytest.mark.long
@seeded
@given(seeds)
def test_generated_networks_have_the_headways_of_the_design(seed):
    assert_the_systems_agree(designer.parse_case(random_network(seed)))


@seeded
@given(seeds)
def test_so_have_layouts_whose_boards_have_their_own_overlaps(seed):
    case = designer.parse_case(random_network(seed, models=["simple"]))
    layout = designer.design(case).layout
    boards = [b.model_copy(update={"overlap_m": 10 * (i % 3)}) for i, b in enumerate(layout.boards)]
    assert_the_systems_agree(case, layout.model_copy(update={"boards": tuple(boards)}))


def test_spelling_a_corridor_as_turnouts_changes_no_headway():
    plain, spelled = (
        systems_of(designer.parse_case(d)) for d in (example("loop"), as_turnouts(example("loop")))
    )
    for system in SYSTEM_NAMES:
        assert scenario_headways(spelled[system]) == pytest.approx(scenario_headways(plain[system]), abs=1e-6)
