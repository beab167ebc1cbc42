"""What must hold on any network."""

from itertools import chain, combinations, count, islice, pairwise
from math import inf
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.blocking.railway import Railway
from designer.network.breaches import breaches
from designer.network.equipment import Marker
from designer.network.layouts import Installed, workable
from designer.network.naming import board_names
from designer.simulation.interlocking import Interlocking
from designer.simulation.traffic import Journey, Traffic
from tests.reference.cases import span
from tests.reference.networks import random_network
from tests.reference.respelling import cut, spelled_out, turned_round
from tests.support import designed

seeded = settings(max_examples=20, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 10_000)


def figures(data):
    """What must not depend on the spelling. Layouts of one cost and worst margin can differ."""
    case = designer.parse_case(data)
    result, railway = designer.design(case), Railway(case)
    times = [service.running_time_s for service in designer.run(case).services]
    alone = railway.headways(railway.fixed.equipment).tolist()
    return [result.cost, result.worst_margin_s or 0, *times, *alone, *(t.target_s for t in result.targets)]


@pytest.mark.long
@seeded
@given(seeds)
def test_spelling_loops_and_crossovers_as_turnouts_changes_nothing(seed):
    data = random_network(seed)
    assert figures(spelled_out(data)) == pytest.approx(figures(data), abs=0.01)


@pytest.mark.long
@seeded
@given(seeds)
def test_turning_kilometres_round_changes_nothing(seed):
    data = turned = spelled_out(random_network(seed))
    for track in Random(seed).sample(data["line"]["tracks"], 2):
        turned = turned_round(turned, track["id"])
    assert figures(turned) == pytest.approx(figures(data), abs=0.01)


@pytest.mark.long
@seeded
@given(seeds)
def test_cutting_a_track_at_a_joint_changes_nothing(seed):
    data, rng = spelled_out(random_network(seed)), Random(seed)
    track = rng.choice(data["line"]["tracks"])
    km = rng.randrange(round(1000 * track["from_km"]) + 1, round(1000 * track["to_km"])) / 1000
    assert figures(cut(data, track["id"], km)) == pytest.approx(figures(data), abs=0.01)


def assert_the_simulator_agrees(result):
    """It may find less only where a note says that the leader is taken to hold more than it does."""
    for scenario, cascade in zip(result.scenarios, result.cascades, strict=True):
        noted = any(f"{scenario.id}, the leader is taken to hold" in note for note in result.notes)
        assert (-inf if noted else -0.05) < cascade.simulated_headway_s - scenario.headway_s < 0.05


@seeded
@given(seeds)
def test_a_design_keeps_the_rules_and_the_simulator_agrees(seed):
    result = designed(random_network(seed), verify=True)
    assert result.optimal
    assert {finding.check for finding in result.verification.findings} <= {"headway"}
    assert_the_simulator_agrees(result.verification)


@pytest.mark.long
@seeded
@given(seeds)
def test_the_simulator_agrees_on_a_layout_with_other_counters_and_overlaps(seed):
    data, rng = random_network(seed, models=["simple"]), Random(seed)
    layout = designed(data).layout.model_dump()
    layout["axle_counters"] = [counter for counter in layout["axle_counters"] if rng.random() < 0.8]
    for board in layout["boards"]:
        board["overlap_m"] = rng.choice([None, 0, 10, 120])
    result = designer.check(designer.parse_case(data), designer.Layout.model_validate(layout))
    assert_the_simulator_agrees(result)


def with_few_sites(seed):
    """No-board zones leave nine places, some of them facing each other over one counter."""
    data, rng = random_network(seed, models=["simple"], scenarios=4), Random(seed)
    case, sites = designer.parse_case(data), []
    placed = [board for board in designer.design(case).layout.boards if not board.fixed]
    for board in rng.sample(placed, min(len(placed), 5)):
        at, sign = round(1000 * board.km), 1 if board.direction == "up" else -1
        facing = at + 2 * sign * data["rules"]["overlap_m"] + rng.choice([0, 0, 7])
        other = [("down" if sign > 0 else "up", facing), (board.direction, at + rng.randint(-400, 400))]
        sites += [(board.track, board.direction, at), (board.track, *rng.choice(other))]
    tracks = case.line.all_tracks()
    sites = sorted(
        {s for s in sites[:9] if 0.2 + tracks[s[0]].from_km < s[2] / 1000 < tracks[s[0]].to_km - 0.2}
    )
    data["rules"]["no_board_zones"] = [
        span(low, high, track=track, direction=way)
        for track in tracks
        for way in ("up", "down")
        for low, high in pairwise([-1000, *(at for *row, at in sites if row == [track, way]), 99_000])
    ]
    return data, [Marker(track, way, 1000 * at) for track, way, at in sites]


def lawful_layouts(railway, sites):
    network, fixed = railway.network, railway.fixed
    in_a_throat = {
        site
        for site in sites
        for gap in network.gaps[site.road]
        if gap.low <= site.at <= gap.high
        and (gap.in_throat or (gap, site.direction) not in network.signalled)
    }
    sites = [site for site in sites if site not in in_a_throat]
    for chosen in chain.from_iterable(combinations(sites, n) for n in range(len(sites) + 1)):
        equipment = fixed.equipment.with_boards(chosen, network.overlap)
        names = board_names(network, equipment, {})
        if not any(breaches(network, fixed, Installed(equipment), names, railway.rule_bars)):
            yield len(equipment.boards) + len(equipment.counters), railway.on(equipment).headways(equipment)


def test_the_least_cost_and_the_largest_margin_are_those_of_brute_force():
    compared = 0
    for seed in islice(count(), 14):
        data, sites = with_few_sites(seed)
        layouts = list(lawful_layouts(Railway(designer.parse_case(data)), sites))
        # Targets that some layout meets, with a second to spare.
        targets = np.maximum(Random(seed).choice(layouts[len(layouts) // 2 :])[1] + 1, 1)
        for scenario, target in zip(data["scenarios"], targets.tolist(), strict=True):
            scenario["headway_s"] = target
        least, lack = min(
            (cost, (reached - targets).max()) for cost, reached in layouts if (reached <= targets).all()
        )
        result = designed(data)
        assert (result.cost, result.worst_margin_s) == pytest.approx((least, -lack), abs=0.003)
        compared += least > layouts[0][0]
    assert compared > 9


def stands_on(run, samples):
    """For points 20 m apart and for each element: from when to when the train itself is there."""
    route, length = run.route, run.move.length / 1000
    spots = [
        ((leg.road.id, at), (at if leg.direction == "up" else -at) - leg.offset)
        for leg in route.legs
        for at in range(leg.road.start + 7, leg.road.end, 20_000)
    ]
    places = [
        (key, p, p)
        for key, p in spots
        if route.leg_at(p).spot(p).road == key[0] and route.leg_at(p).spot(p).at == key[1]
    ]
    places += [(passing.element.id, passing.before, passing.after) for passing in route.passings]
    for key, near, far in places:
        times = samples["time"][
            (samples["position"] > near / 1000) & (samples["position"] - length < far / 1000)
        ]
        if len(times) and 50_000 < near < route.end - 50_000:
            yield key, times.min(), times.max()


@seeded
@given(seeds)
def test_no_section_is_held_twice_and_no_train_touches_another(seed):
    data, rng = random_network(seed, models=["simple"]), Random(seed)
    railway = Railway(designer.parse_case(data))
    equipment = workable(designed(data).layout, railway.network, railway.fixed)
    services = rng.choices(list(railway.services.values()), k=6)
    journeys = [Journey(run, continues=i > 0) for runs in services for i, run in enumerate(runs)]
    owners = [i for i, runs in enumerate(services) for _ in runs]
    outcome = Traffic(Interlocking(railway.network, equipment), journeys).run(20 * np.arange(6), sampled=True)
    assert outcome.complete

    held, stood = {}, {}
    for i, (journey, owner) in enumerate(zip(journeys, owners, strict=True)):
        blocks, uses = outcome.of(i, "block"), outcome.of(i, "use")
        for n, use in enumerate(uses, start=outcome.trains[i]["use"]):
            granted = np.append(blocks["granted_at"], inf)[blocks["use_end"].searchsorted(n, "right")]
            if granted < inf and not use["unheld"]:
                held.setdefault(use["section"], []).append((granted, use["released_at"], owner))
        gone = outcome.of(i, "stop")["departed_at"][-1] if journey.run.move.ends else inf
        samples = outcome.samples[(outcome.samples["train"] == i) & (outcome.samples["time"] <= gone)]
        for key, first, last in stands_on(journey.run, samples):
            stood.setdefault(key, []).append((first, last, owner))
    for rows in (held, stood):
        pairs = [(a, b) for row in rows.values() for a, b in combinations(sorted(row), 2) if a[2] != b[2]]
        assert pairs
        assert all(a[1] <= b[0] + 1e-6 for a, b in pairs)
