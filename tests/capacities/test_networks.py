"""Compression on networks: against closed forms, and a separate calculation cell by cell."""

from itertools import product
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.capacities.systems import SYSTEM_NAMES
from tests.capacities.support import assessed, overtaking_timetable, with_timetable
from tests.capacities.test_network_systems import as_turnouts, seeded, seeds, systems_of
from tests.reference.cases import span
from tests.reference.networks import random_network

TRAIN = {
    "id": "T",
    "length_m": 200,
    "max_kmh": 72,
    "acceleration_ms2": [[72, 1]],
    "service_braking_ms2": 1,
    "braking": {"model": "simple", "deceleration_ms2": 1, "permitted_delay_s": 0, "indication_delay_s": 0},
}


def line(tracks, services, **rows):
    """All at 20 m/s, with a braking distance of 200 m. A route takes 5 s to set, and 3 s to release."""
    return {
        "line": {"tracks": tracks, "speed_limits": [span(0, 4000, kmh=72)], **rows},
        "signalling": {"route_setting_s": 5, "route_setting_points_s": 5, "release_s": 3},
        "trains": [TRAIN],
        "services": [{"train": "T", "direction": "up", **service} for service in services],
    }


def diamond():
    crossing = {"id": "K", "track": "A", "km": 2, "other": "B", "other_km": 2}
    services = [{"id": name, "route": [name.upper()]} for name in "ab"]
    data = line([span(0, 4000, id=name) for name in "AB"], services, crossings=[crossing])
    return with_timetable(data, 600, ("a", 0), ("b", 100))


def terminus(*departures, **turnround):
    """A single track to a buffer stop. A train is there after 3900 / 20 + 10 s."""
    stop = {"km": 3.9, "dwell_s": 30}
    services = [
        {"id": "in", "route": ["A"], "stops": [stop | {"ends": True}]},
        {"id": "out", "route": ["A"], "direction": "down", "stops": [stop | {"km": 3.7, "starts": True}]},
        {"id": "round", "route": ["A"], "stops": [stop | {"reverses": True, "dwell_s": 120}]},
    ]
    data = line([span(0, 4000, id="A")], services, buffer_stops=[{"track": "A", "end": "to"}])
    data = with_timetable(data, 1800, *departures)
    data["timetable"]["departures"][0] |= turnround
    return data


# From needing the first board, 200 m and 5 s before it, until the tail is past the counter at 50 m, and 3 s.
IN_AND_OUT_S = (10 + 5) + 205 + (10 + (3700 - 50 + 200) / 20) + 3


def test_a_diamond_is_held_from_the_approach_to_its_board_until_it_is_cleared():
    result = assessed(diamond())
    held_s = 5 + (200 + 50 + 200 + 200) / 20 + 3
    (throat,) = (part for part in result.parts if part.kind == "throat")
    assert (throat.name, throat.trains, throat.within_limit) == ("throat K", 2, None)
    assert (throat.min_cycle_s, throat.blocked_s) == pytest.approx((2 * held_s, 2 * held_s), abs=0.01)
    tightest = result.bottlenecks[0]
    assert (tightest.kind, tightest.buffer_s) == ("crossing", pytest.approx(100 - held_s, abs=0.01))
    assert {(h.leader, h.follower): h.kind for h in result.headways}["a", "b"] == "crossing"
    for name in ("K", "element K", "throat K"):
        assert assessed(diamond(), part=[name]).min_cycle_s == throat.min_cycle_s


def test_nodes_have_only_the_limits_that_are_given():
    limits = {part.kind: part.within_limit for part in assessed(diamond(), throat_limit_percent=13).parts}
    assert limits == {"line": True, "throat": False}


def test_a_range_of_one_track_leaves_out_the_other_s_trains():
    result = assessed(diamond(), part="A km 0.5 to 1")
    assert result.min_cycle_s == pytest.approx(5 + (200 + 1900 + 200) / 20 + 3, abs=0.01)
    assert [train.service for train in result.trains] == ["a"]
    assert {(section.track, section.from_km) for section in result.sections} == {("A", 0.05)}


@pytest.mark.parametrize(
    ("name", "cause"),
    [("Q", "track, station or element"), ("Z km 1 to 2", "track or chainage"), ("km 7 to 8", "no track at")],
)
def test_a_part_that_does_not_exist_is_refused(name, cause):
    with pytest.raises(designer.InputError, match=cause):
        assessed(diamond(), part=[name])


def test_a_reversal_keeps_its_dwell_and_a_turnround_is_cut_to_its_least():
    assert assessed(terminus(("round", 0))).min_cycle_s == pytest.approx(IN_AND_OUT_S + 120, abs=0.01)
    result = assessed(terminus(("in", 0), ("out", 805), forms="out", min_turnround_s=240))
    assert result.min_cycle_s == pytest.approx(IN_AND_OUT_S + 240, abs=0.01)
    assert result.sections[0].blocked_s == pytest.approx(IN_AND_OUT_S + 600, abs=0.01)
    found = [(each.kind, each.buffer_s) for each in result.bottlenecks]
    assert found == [("turnround", 360), ("opposing", pytest.approx(1800 - 600 - IN_AND_OUT_S, abs=0.01))]


@pytest.mark.parametrize("system", SYSTEM_NAMES)
def test_a_turnround_is_a_reversal_with_that_dwell_also_across_the_period_s_end(system):
    formed = terminus(("in", 1700), ("out", 400), forms="out", min_turnround_s=120)
    cycles = [assessed(data, system=system).min_cycle_s for data in (formed, terminus(("round", 0)))]
    assert cycles[0] == pytest.approx(cycles[1], abs=0.01)


def test_a_turnround_under_its_least_is_a_conflict():
    (conflict,) = assessed(terminus(("in", 0), ("out", 305), forms="out", min_turnround_s=240)).conflicts
    assert (conflict.kind, conflict.buffer_s) == ("turnround", -140)


@pytest.mark.parametrize("system", SYSTEM_NAMES)
def test_no_train_comes_to_a_platform_where_another_waits_to_leave(system):
    data = terminus(("in", 0), ("out", 1200), ("round", 400), forms="out", min_turnround_s=120)
    with pytest.raises(designer.InputError, match="impossible"):
        assessed(data, system=system)


@pytest.mark.parametrize("name", SYSTEM_NAMES)
def test_spelling_loops_as_turnouts_changes_no_cycle(name):
    plain, spelled = (
        assessed(d, system=name) for d in (overtaking_timetable(2), as_turnouts(overtaking_timetable(2)))
    )
    assert (spelled.min_cycle_s, spelled.bottlenecks) == (plain.min_cycle_s, plain.bottlenecks)
    assert spelled.headways == plain.headways


def holds(system, service):
    """By cell, each time that the service holds it."""
    found = {}
    for stairway in map(system.stairway, system.services[service]):
        for cell, start, end in zip(stairway.cell.tolist(), stairway.start, stairway.end, strict=True):
            found.setdefault(cell, []).append((start, end))
    return found


def clashes(held, times):
    """For each cell that two trains hold, or one with itself: the lags that they must not have."""
    for i, j in product(range(len(times)), repeat=2):
        for cell in held[i].keys() & held[j].keys():
            yield from ((i, j, a[0] - b[1], a[1] - b[0]) for a, b in product(held[i][cell], held[j][cell]))


def least_cycle(held, times, period_s):
    """Of rigid trains with no conflict, by bisection and longest paths over every pair, successive or not."""
    edges = {}
    for i, j, _, need in clashes(held, times):
        periods = max(int(np.ceil((need - times[j] + times[i]) / period_s)), -9 if i != j else 1)
        edges[i, j, periods] = max(edges.get((i, j, periods), -np.inf), need)
    low, high = 0, period_s
    for _ in range(40):
        cycle, longest = (low + high) / 2, np.full((len(times),) * 2, -np.inf)
        for (i, j, periods), need in edges.items():
            longest[i, j] = max(longest[i, j], need - periods * cycle)
        for k in range(len(times)):
            longest = np.maximum(longest, longest[:, k, None] + longest[k])
        low, high = (cycle, high) if longest.diagonal().max() > 1e-9 else (low, cycle)
    return high


def free_timetable(system, rng, period_s):
    """Random trains, each kept if it clashes with none before it."""
    services, times, held = [], [], []
    for service in rng.choices(list(system.services), k=10):
        own, at_s = holds(system, service), rng.randrange(period_s)
        barred = {
            (low + other, high + other)
            for theirs, other in zip(held, times, strict=True)
            for i, j, low, high in clashes([theirs, own], [0, 0])
            if i < j
        }
        if not any((at_s - low) % period_s < high - low for low, high in barred):
            services, times, held = [*services, service], [*times, at_s], [*held, own]
    return services, times, held


@pytest.mark.long
@settings(seeded, max_examples=15)
@given(seeds, st.sampled_from(SYSTEM_NAMES))
def test_the_least_cycle_equals_a_calculation_cell_by_cell(seed, name):
    data, rng = random_network(seed, scenarios=3), Random(seed)
    case = designer.parse_case(data)
    layout = designer.design(case).layout
    services, times, held = free_timetable(systems_of(case, layout)[name], rng, 3000)
    case = designer.parse_case(with_timetable(data, 3000, *zip(services, times, strict=True)))
    result = designer.capacity(case, layout, system=name, stairs=True)
    assert not result.conflicts
    dwells = {service.id: [stop.dwell_s for stop in service.stops] for service in case.services}
    rigid = least_cycle(held, times, 3000)
    if all(list(train.dwells_s) == dwells[train.service] for train in result.trains):
        assert result.min_cycle_s == pytest.approx(rigid, abs=0.01)
    assert max(part.min_cycle_s for part in result.parts) - 0.01 <= result.min_cycle_s <= rigid + 0.01
    part = rng.choice(result.parts)
    alone = designer.capacity(case, layout, system=name, part=[part.name], stairs=True)
    assert alone.min_cycle_s == pytest.approx(part.min_cycle_s, abs=0.01)


def recording(case, layout, service, at_s, *, tracks):
    """A row each second, and at each arrival and departure."""
    rows = []
    for run in systems_of(case, layout)["moving_block"].services[service]:
        move, plan = run.move, run.trajectory
        first = plan.leaves(move.front / 1000) if rows else plan.reaches(max(move.front, -4e6) / 1000)
        last = plan.leaves(min(move.last, move.route.end + 1e6) / 1000)
        stops = [halt.position / 1000 for halt in move.halts]
        times = np.unique([*np.arange(first, last), *plan.reaches(stops), *plan.leaves(stops), last])
        times = times[times > first] if rows else times
        for time, position, speed in zip(times, *plan.state(times), strict=True):
            where = move.route.where(round(position * 1000))
            rows.append((at_s + time, where.km, speed * 3.6, where.track))
    time_s, km, kmh, track = zip(*rows, strict=True)
    name = f"{service} at {at_s}"
    return designer.Recording(
        id=name, service=service, time_s=time_s, km=km, speed_kmh=kmh, track=track * tracks
    )


@pytest.mark.parametrize("tracks", [False, True])
@pytest.mark.parametrize("feature", ["triangle", "junction", "siding", "crossovers"])
def test_recordings_of_the_planned_runs_have_their_headways(feature, tracks):
    case = designer.parse_case(random_network(3, models=["simple"], features=[feature], scenarios=1))
    layout = designer.design(case).layout
    for pair in designer.capacity(case, layout, system="moving_block").headways:
        if pair.leader == case.services[-1].id:
            both = [
                recording(case, layout, s, t, tracks=tracks)
                for s, t in ((pair.leader, 0), (pair.follower, 5000))
            ]
            (found,) = designer.capacity(case, layout, trajectories=both).bottlenecks
            assert found.buffer_s == pytest.approx(5000 - pair.headway_s, abs=1)


@settings(seeded, max_examples=8)
@given(seeds)
def test_the_fewest_subsections_reach_their_targets(seed):
    result = assessed(random_network(seed, scenarios=4), within_s=15)
    for scenario in result.scenarios:
        if scenario.id not in result.subsections.out_of_reach:
            assert scenario.headway_s <= scenario.moving_block_s + 15.01


def test_an_unknown_part_lists_each_known_name_once():
    with pytest.raises(designer.InputError, match=r"known: A, B, K\. "):
        assessed(diamond(), part=["nowhere"])


@pytest.mark.parametrize("system", SYSTEM_NAMES)
@pytest.mark.parametrize(
    ("main", "branch", "kind"),
    [("up", "up", "following"), ("down", "down", "following"), ("up", "down", "opposing")],
)
def test_trains_do_not_cross_at_a_lone_turnout(system, main, branch, kind):
    turnout = {"id": "P", "track": "A", "km": 2, "facing": "up", "branch": "B", "branch_end": "from"}
    services = [
        {"id": "a", "route": ["A"], "direction": main},
        {"id": "b", "route": ["A", "B"] if branch == "up" else ["B", "A"], "direction": branch},
    ]
    data = line([span(0, 4000, id="A"), span(2000, 4000, id="B")], services, turnouts=[turnout])
    result = assessed(with_timetable(data, 1200, ("a", 0), ("b", 600)), system=system, part=["P"])
    assert {each.kind for each in result.bottlenecks} == {kind}
