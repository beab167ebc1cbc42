from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.capacities.systems import SYSTEM_NAMES
from designer.dispatching.optimiser import optimised
from designer.dispatching.schedule import value as graph_value
from tests.capacities.support import with_timetable
from tests.reference.networks import random_network
from tests.robustness.branch_lines import branch_line, experiment_of, held_twice, junction_graph, with_layout
from tests.robustness.railways import best_value, every_decision
from tests.robustness.test_simulate import EVERYTHING, POLICIES, always, held_up, simulated, value
from tests.support import refused
from tests.timetabling.test_design import line_of


@pytest.mark.long
@pytest.mark.parametrize(("seed", "system"), list(enumerate(2 * SYSTEM_NAMES)))
def test_an_undisturbed_branch_line_has_no_delay_and_its_static_consumption(seed, system):
    case, layout = with_layout(branch_line(seed) | {"disturbances": []})
    static = designer.capacity(case, layout, system=system)
    assert not static.conflicts
    for policy, foresight_s in product(POLICIES, (None, 600)):
        result = designer.simulate(
            case, layout, runs=1, system=system, policy=policy, foresight_s=foresight_s
        )
        assert (value(result, "mean_arrival_delay_s"), result.unplanned_stops) == (0, 0)
        assert value(result, "dynamic_consumption_percent") == pytest.approx(static.occupancy_percent, abs=1)


@pytest.mark.long
@pytest.mark.parametrize(("seed", "system"), list(enumerate(SYSTEM_NAMES, 20)))
def test_every_train_arrives_and_no_section_is_held_twice(seed, system):
    case, layout = with_layout(branch_line(seed, late_s=200))
    for policy, foresight_s in product(POLICIES, (None, 300)):
        options = {
            "system": system,
            "policy": policy,
            "foresight_s": foresight_s,
            "speed_advice": seed % 2 == 1,
        }
        experiment = experiment_of(case, layout, warm_up_s=900, node_limit=50, **options)
        happened = experiment.run(0, sampled=True)
        assert happened.outcome.complete
        assert not happened.fell_back
        assert held_twice(experiment, happened) == []


def test_the_check_finds_trains_that_ignore_each_other():
    experiment = experiment_of(*with_layout(branch_line(1, late_s=900)))
    lineup, happened = experiment.lineup(*experiment.planned), experiment.run(0)
    reckless = lineup.traffic.run_from(lineup.apart(lineup.disturbed(experiment.draws(0))), sampled=True)
    assert held_twice(experiment, happened._replace(outcome=reckless))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from(SYSTEM_NAMES), st.sampled_from([None, 300]))
def test_generated_networks_are_safe_and_punctual_when_undisturbed(seed, system, foresight_s):
    data = random_network(seed, scenarios=0)
    departures = [(service["id"], 1500 * n) for n, service in enumerate(data["services"])]
    data = with_timetable(data, 1500 * len(departures), *departures)
    case, layout = with_layout(data)
    options = {"system": system, "foresight_s": foresight_s, "warm_up_s": 0}
    assert value(designer.simulate(case, layout, runs=1, **options), "mean_arrival_delay_s") == 0
    late = EVERYTHING | {"entry_delay_s": {"distribution": "exponential", "mean": 3000}}
    experiment = experiment_of(designer.parse_case(data | {"disturbances": [late]}), layout, **options)
    happened = experiment.run(0, sampled=True)
    assert (happened.outcome.complete, happened.fell_back, held_twice(experiment, happened)) == (
        True,
        False,
        [],
    )


def shuttle(late_s, leaves_s, period_s=7200, at_s=0):
    """One train, which runs as fast as it can and turns round in no less than 120 s."""
    data = branch_line(0, loops=1, west="open", east="turns", model="simple")
    for service in data["services"]:
        service["supplement_percent"] = 0
        for stop in service["stops"]:
            stop["min_dwell_s"] = stop["dwell_s"]
    arrives_s = experiment_of(*with_layout(data)).builder.trains
    arrives_s = next(t.courses[0].running_time_s for t in arrives_s if not t.courses[0].runs[0].move.starts)
    up = {"service": "up", "at_s": at_s, "forms": "down", "min_turnround_s": 120}
    down = {"service": "down", "at_s": (at_s + arrives_s + leaves_s) % period_s}
    timetable = {"period_s": period_s, "departures": [up, down]}
    return data | {"timetable": timetable, "disturbances": [always(late_s, service="up")] * bool(late_s)}


@pytest.mark.parametrize("at_s", [0, 7000], ids=["within the period", "across its end"])
@pytest.mark.parametrize(
    ("late_s", "leaves_s", "passed_on_s"), [(100, 300, 0), (500, 300, 320), (0, 100, 20)]
)
def test_a_turnround_passes_on_what_its_slack_cannot_absorb(late_s, leaves_s, passed_on_s, at_s):
    for policy, foresight_s in product(POLICIES, (None, 600)):
        result = simulated(shuttle(late_s, leaves_s, at_s=at_s), policy=policy, foresight_s=foresight_s)
        assert [s.mean_delay_s for s in result.services] == pytest.approx([late_s, passed_on_s], abs=0.05)
        assert value(result, "max_knock_on_s") == pytest.approx(passed_on_s, abs=0.05)


def platform_taken():
    """A train overstays on the platform at which the next is to turn round."""
    data = shuttle(0, 300)
    stabled = next(s for s in data["services"] if s["id"] == "up") | {"id": "stabled", "alternatives": []}
    stabled |= {"stops": stabled["stops"][-1:]}
    data["services"].append(stabled)
    for departure in data["timetable"]["departures"]:
        departure["at_s"] += 600
    data["timetable"]["departures"].append({"service": "stabled", "at_s": 0})
    return data | {"disturbances": [always(1500, "dwell_s", service="stabled")]}


@pytest.mark.parametrize("foresight_s", [None, 900])
def test_a_train_is_moved_to_the_free_platform_and_leaves_from_it(foresight_s):
    data, options = platform_taken(), {"policy": "optimised", "foresight_s": foresight_s, "warm_up_s": 0}
    experiment = experiment_of(*with_layout(data), **options)
    happened = experiment.run(0, sampled=True)
    assert held_twice(experiment, happened) == []
    taken = [
        c.runs[0].service.id for c, s in zip(happened.courses, experiment.slots, strict=True) if not s.period
    ]
    assert taken == ["stabled", "up1", "down1"]
    moved = simulated(data, **options)
    next(s for s in data["services"] if s["id"] == "down")["alternatives"] = []
    kept = simulated(data, **options)
    assert value(kept, "diversions") == 0
    assert value(moved, "max_knock_on_s") < value(kept, "max_knock_on_s") - 300


@pytest.mark.parametrize(
    ("other", "message"), [("down", "cannot run in place of 'up'"), ("upp", "service 'upp'")]
)
def test_an_alternative_must_be_the_same_journey(other, message):
    data = shuttle(0, 300)
    data["services"][0]["alternatives"] = [other]
    assert message in refused(data, lambda case: designer.simulate(case, designer.design(case).layout))


@pytest.mark.parametrize("goal", ["max_knock_on", "total_tardiness"])
@pytest.mark.parametrize(
    ("name", "seed"), list(product(["flat-junction", "terminus", "turnround"], range(3)))
)
def test_the_optimiser_equals_enumeration_on_small_junctions(name, seed, goal):
    graph = junction_graph(platform_taken() if name == "turnround" else name, seed)
    decision = optimised(graph, goal, 10_000)
    assert not decision.cut_short
    best = best_value(graph, list(every_decision(graph)), goal)
    assert graph_value(graph, decision, goal) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", [1, 3, 5])
def test_the_densest_timetable_of_a_branch_line_runs_undelayed(seed):
    sweep = {"punctuality_target_percent": 90, "buffers_s": [0.1, 30], "supplements_percent": [5]}
    data = branch_line(seed) | {"disturbances": []}
    result = simulated(data, warm_up_s=3600, policy="optimised", **sweep)
    assert [point.mean_delay_s for point in result.curve] == [0, 0]
    assert result.curve[0].period_s == pytest.approx(designer.capacity(*with_layout(data)).min_cycle_s, abs=1)


def test_knock_on_delay_as_an_objective_on_a_network():
    data = branch_line(5, late_s=200)
    data["scenarios"] = [{"id": "D", "case": "D", "leader": "up", "follower": "up", "headway_s": 4000}]
    case = designer.parse_case(data)
    first = designer.tradeoff(
        case, objectives=["cost", "knock_on"], generations=1, population=10
    ).alternatives[0]
    again = designer.simulate(case, first.layout, runs=5, policy="timetable")
    assert first.objective_values[1] == value(again, "mean_knock_on_s") > 0


@pytest.mark.long
@pytest.mark.parametrize(
    ("policy", "advice"), [("first_come", False), ("first_come", True), ("optimised", False)]
)
def test_foresight_cannot_use_a_disturbance_before_it_occurs(policy, advice):
    """One more train is half an hour late. Until it is due, every train runs just as it did."""
    prepared = with_layout(branch_line(5, late_s=200))
    options = {"policy": policy, "speed_advice": advice, "warm_up_s": 1200, "node_limit": 50}
    experiment = experiment_of(*prepared, foresight_s=900, **options)
    draws = experiment.draws(0)
    before = experiment.run_with(draws, 0, sampled=True).outcome.samples
    for i in range(1, len(draws)):
        other = [*draws[:i], draws[i]._replace(entry_s=draws[i].entry_s + 1800), *draws[i + 1 :]]
        after = experiment.run_with(other, 0, sampled=True).outcome.samples
        due_s = experiment.slots[i].at_s - 120
        assert not np.array_equal(before, after)
        assert np.array_equal(before[before["time"] < due_s], after[after["time"] < due_s])


def test_only_a_dispatcher_that_knows_the_future_lets_a_train_go_before_one_that_will_overstay():
    """The first is on time until its stop, by when the second can no longer go ahead of it."""
    data = held_up(1500)
    known, unknown = (
        simulated(data, policy="optimised", goal="total_tardiness", foresight_s=s) for s in (None, 900)
    )
    assert value(known, "tardiness_s") < value(unknown, "tardiness_s") - 100
    assert "foresight" in unknown.notes[0]


@pytest.mark.parametrize(("seed", "system"), list(enumerate(2 * SYSTEM_NAMES, 30)))
def test_going_ahead_of_the_clock_changes_nothing(seed, system):
    """A sampled run takes every step in turn."""
    experiment = experiment_of(*with_layout(branch_line(seed)), system=system, warm_up_s=1200)
    quick, stepped = (experiment.run(0, sampled=sampled).outcome for sampled in (False, True))
    for name in ("blocks", "uses", "stops"):
        assert np.array_equal(getattr(quick, name), getattr(stepped, name))
    assert np.array_equal(quick.trains["work"], stepped.trains["work"])


@pytest.mark.parametrize(("loops", "back_at_s"), [(1, 0), (2, 720), (3, 0)])
def test_undisturbed_a_single_line_consumes_what_its_compression_says(loops, back_at_s):
    kms, end = range(10, 10 * loops + 1, 10), 10 * loops + 10
    sidings = [
        {"id": f"L{km}", "loop_of": "main", "from_km": km - 0.5, "to_km": km + 0.5, "max_kmh": 72}
        for km in kms
    ]
    dwell = {"dwell_s": 200, "min_dwell_s": 30}
    out = {"id": "out", "route": ["main", *(name for row in sidings for name in (row["id"], "main"))]}
    services = [
        out | {"stops": [{"km": km + 0.2, **dwell} for km in kms]},
        {"id": "back", "direction": "down", "stops": [{"km": km - 0.2, **dwell} for km in kms[::-1]]},
    ]
    data = line_of(end, services, [("out", 0), ("back", back_at_s)], period_s=1440)
    data["line"]["tracks"] += sidings
    layout = designer.design(case := designer.parse_case(data)).layout
    dynamic = designer.simulate(case, layout, runs=1).measure("dynamic_consumption_percent").value
    assert dynamic == pytest.approx(designer.capacity(case, layout).occupancy_percent, abs=1)
