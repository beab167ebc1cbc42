import tracemalloc

import numpy as np
import pytest

import designer
from designer.blocking.railway import Railway
from designer.capacities.systems import SYSTEM_NAMES
from designer.files.examples import LAYOUTS, example_files
from designer.network.layouts import workable
from designer.robustness.curve import spread_out
from designer.robustness.experiment import Experiment
from designer.robustness.options import SimulateOptions
from tests.capacities.support import V, even_blocks, overtaking_timetable, with_timetable
from tests.support import example, refused

POLICIES = ["timetable", "first_come", "optimised"]
LATE = {"entry_delay_s": {"distribution": "exponential", "mean": 200}}
EVERYTHING = LATE | {
    key: {"distribution": "exponential", "mean": 8} for key in ("dwell_s", "departure_s", "running_percent")
}


def always(value, kind="entry_delay_s", **whose):
    return {kind: {"distribution": "measured", "values": [value]}, **whose}


def prepared(data, layout=None):
    case = designer.parse_case(data)
    return case, designer.design(case).layout if layout is None else designer.Layout.model_validate(layout)


def simulated(data, layout=None, **options):
    return designer.simulate(*prepared(data, layout), **{"runs": 1, "warm_up_s": 0} | options)


def value(result, name):
    return result.measure(name).value


def utrecht():
    layout = designer.load_layout(example_files(LAYOUTS)["utrecht-long-blocks"])
    return designer.load_case(example_files()["utrecht-den-bosch"]), layout


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("system", SYSTEM_NAMES)
def test_a_conflict_free_timetable_without_disturbances_has_no_delay(system, policy):
    case, layout = utrecht()
    calm = case.model_copy(update={"disturbances": ()})
    result = designer.simulate(calm, layout, runs=1, system=system, policy=policy)
    assert (result.mean_delay_s, result.unplanned_stops, value(result, "max_knock_on_s")) == (0, 0, 0)
    static = designer.capacity(calm, layout, system=system).occupancy_percent
    assert value(result, "dynamic_consumption_percent") == pytest.approx(static, abs=1)


@pytest.mark.parametrize("system", SYSTEM_NAMES)
def test_the_densest_timetable_runs_undelayed_under_its_own_system(system):
    case, layout = prepared(overtaking_timetable(2))
    railway = Railway(case)
    dense = spread_out(railway, workable(layout, railway.network, railway.fixed), system, 0.05, 3)
    assert dense.timetable.period_s < case.timetable.period_s
    assert value(designer.simulate(dense, layout, runs=1, system=system), "mean_arrival_delay_s") == 0


def single_track():
    """Two loops; freight trains up cross passenger trains down in the first."""
    data = example("loop")
    data["line"]["tracks"].append(
        {"id": "second", "loop_of": "main", "from_km": 20, "to_km": 21.5, "max_kmh": 80}
    )
    data["services"] += [
        {"id": "back", "train": "ET", "direction": "down", "route": ["main"]},
        data["services"][2]
        | {"id": "far", "route": ["main", "second", "main"], "stops": [{"km": 21.3, "dwell_s": 300}]},
    ]
    data["trains"][0]["max_kmh"], data["scenarios"] = 140, data["scenarios"][:1]
    return with_timetable(data, 2800, ("freight", 0), ("back", 450), ("through", 1250), ("back", 2020))


@pytest.mark.long
@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("system", SYSTEM_NAMES)
@pytest.mark.parametrize("data", [overtaking_timetable(3), single_track()], ids=["one way", "both ways"])
def test_no_section_is_held_twice_and_no_authority_is_passed(data, system, policy):
    case, layout = prepared(data | {"disturbances": [EVERYTHING]})
    railway = Railway(case)
    options = SimulateOptions(
        system=system, policy=policy, warm_up_s=600, speed_advice=policy == "first_come"
    )
    experiment = Experiment(railway, workable(layout, railway.network, railway.fixed), options)
    for number in range(3):
        happened = experiment.run(number, sampled=True)
        outcome, spans = happened.outcome, []
        assert not happened.fell_back
        for i, course in enumerate(happened.courses):
            steps, stairs = outcome.samples[outcome.samples["train"] == i], course.stairway
            assert (steps["position"][1:] <= steps["authority"][:-1]).all()
            assert steps["acceleration"].min() > -2.5
            entered = steps["position"].searchsorted(stairs.near / 1000, "right")
            left = steps["position"].searchsorted(stairs.far / 1000 + stairs.run.train.length_m) - 1
            spans.append(np.column_stack([stairs.cell, steps["time"][entered], steps["time"][left]]))
        held = np.concatenate(spans)
        held = held[np.lexsort((held[:, 1], held[:, 0]))]
        assert (held[1:, 1] > held[:-1, 2])[np.diff(held[:, 0]) == 0].all()


def lone(service="through", name="plain", supplement=0):
    data = with_timetable(example(name), 7200, (service, 0))
    for each in data["services"]:
        each["supplement_percent"] = supplement
    return data | {"scenarios": []}


@pytest.mark.parametrize(
    ("data", "row", "delay_s"),
    [
        (lone(), always(100), 100),
        (lone(supplement=10), always(100), 100 - 36),
        (lone(supplement=10), always(20), 0),
        (lone(), always(5, "running_percent"), 18),
        (lone("stopping", "halt"), always(30, "dwell_s"), 30),
        (lone("stopping", "halt"), always(30, "departure_s"), 30),
    ],
)
def test_each_disturbance_against_its_closed_form(data, row, delay_s):
    result = simulated(data | {"disturbances": [row]})
    assert result.mean_delay_s == pytest.approx(delay_s, abs=0.02)
    assert value(result, "max_knock_on_s") == 0


def test_a_spare_dwell_absorbs_delay_but_no_train_leaves_early():
    data = lone("stopping", "halt")
    data["services"][1]["stops"][0]["min_dwell_s"] = 15
    assert [
        simulated(data | {"disturbances": [always(late)]}).mean_delay_s for late in (10, 50)
    ] == pytest.approx([0, 20], abs=0.02)


def test_traction_energy_is_the_work_done():
    data = lone()
    data["line"]["gradients"] = [{"from_km": 0, "to_km": 20, "permille": 2}]
    data["trains"][0] |= {
        "acceleration_ms2": None,
        "mass_t": 400,
        "rotating_mass_percent": 6,
        "tractive_effort": [[0, 300]],
        "resistance": {"a_n": 5000, "c_n_per_kmh2": 1},
    }
    result, newtons = simulated(data), 5000 + 200**2 + 400 * 9.81 * 2
    assert value(result, "traction_kwh") == pytest.approx(newtons * 20_000 / 3.6e6, abs=0.01)
    assert value(result, "traction_wh_per_tonne_km") == pytest.approx(newtons / 3.6 / 400, abs=0.01)


def held_up(dwell_s):
    """A train comes up behind one that overstays at km 11."""
    data = example("plain") | {"scenarios": []}
    data["line"]["speed_limits"][0]["kmh"] = 130
    data["services"].append(data["services"][0] | {"id": "stopping", "stops": [{"km": 11}]})
    rows = [always(dwell_s, "dwell_s", service="stopping")]
    return with_timetable(data, 7200, ("stopping", 0), ("through", 330)) | {"disturbances": rows}


def test_a_hindered_train_loses_least_under_moving_block_and_most_behind_lineside_signals():
    order = ["moving_block", "etcs_l2", "ns54", "three_aspect"]
    times = {"route_setting_s": 2, "release_s": 2, "reaction_s": 0}
    data = held_up(200) | {"systems": dict.fromkeys(order, times)}
    losses = [value(simulated(data, even_blocks(2000), system=system), "max_knock_on_s") for system in order]
    assert losses == sorted(set(losses))


@pytest.mark.parametrize("system", ["etcs_l2", "three_aspect"])
def test_speed_advice_saves_a_stop_and_energy(system):
    plain, advised = (
        simulated(held_up(400), even_blocks(2000), system=system, speed_advice=on) for on in (False, True)
    )
    assert (plain.unplanned_stops, advised.unplanned_stops) == (1, 0)
    assert value(advised, "traction_wh_per_tonne_km") < value(plain, "traction_wh_per_tonne_km")
    assert advised.mean_delay_s < plain.mean_delay_s + 5


def test_first_come_lets_a_punctual_train_go_before_a_late_one():
    data = example("plain") | {"disturbances": [always(600, service="late")]}
    data["services"].append(data["services"][0] | {"id": "late"})
    data = with_timetable(data, 7200, ("late", 0), ("through", 200))
    kept, changed = (value(simulated(data, policy=policy), "max_knock_on_s") for policy in POLICIES[:2])
    assert changed == 0
    assert 400 + 116 - 5 < kept < 400 + 116 + V + 60


def test_the_optimiser_moves_an_overtaking_to_another_loop():
    data = with_timetable(single_track(), 7200, ("freight", 0), ("through", 400))
    data["services"][2]["stops"][0]["min_dwell_s"] = 30
    data["timetable"]["departures"].append({"service": "far", "at_s": 3600})
    data["disturbances"] = [always(220, service="through")]
    results = {policy: simulated(data, policy=policy) for policy in POLICIES}
    assert value(results["optimised"], "diversions") == 1
    knock_on = {policy: value(result, "max_knock_on_s") for policy, result in results.items()}
    assert knock_on["optimised"] < min(knock_on["timetable"], knock_on["first_come"]) - 30
    data["services"][2]["stops"][0]["movable"] = False
    assert value(simulated(data, policy="optimised"), "diversions") == 0


def test_estimates_and_intervals_against_the_distribution():
    result = simulated(lone() | {"disturbances": [LATE]}, runs=600)
    truths = {
        "mean_delay_s": 200,
        "punctuality_3_min_percent": 100 * (1 - np.exp(-0.9)),
        "delay_p90_s": 200 * np.log(10),
    }
    for name, truth in truths.items():
        assert result.measure(name).low < truth < result.measure(name).high
    mean = result.measure("mean_delay_s")
    assert mean.high - mean.low == pytest.approx(2 * 1.96 * 200 / 600**0.5, rel=0.15)


def test_layouts_meet_the_same_disturbances_and_seeds_do_not():
    data = lone() | {"disturbances": [EVERYTHING]}
    short, long, other = (
        simulated(data, even_blocks(m), runs=5, seed=s).mean_delay_s
        for m, s in ((500, 1), (4000, 1), (500, 2))
    )
    assert short == long != other


def test_memory_does_not_grow_with_the_runs():
    case, layout = prepared(lone() | {"disturbances": [LATE]})
    peaks = []
    for runs in (5, 20, 300):
        tracemalloc.start()
        designer.simulate(case, layout, runs=runs, warm_up_s=0)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


def test_the_curve_trades_trains_for_punctuality():
    data = with_timetable(example("plain"), 900, ("through", 0), ("through", 450)) | {"disturbances": [LATE]}
    sweep = {"buffers_s": [0, 60, 300], "supplements_percent": [0, 20], "punctuality_target_percent": 50}
    result = simulated(data, runs=30, warm_up_s=900, policy="timetable", **sweep)
    plain = [point for point in result.curve if point.supplement_percent == 0]
    assert [point.trains_per_hour for point in plain] == pytest.approx(
        [3600 / (116.667 + b) for b in (0, 60, 300)], abs=0.002
    )
    assert plain[0].punctuality.value < plain[1].punctuality.value < plain[2].punctuality.value
    holding = [point.trains_per_hour for point in result.curve if point.punctuality.value >= 50]
    assert result.best.trains_per_hour == max(holding) < plain[0].trains_per_hour


def test_knock_on_delay_as_an_objective():
    data = with_timetable(example("plain"), 600, ("through", 0), ("through", 200), ("through", 400))
    case = designer.parse_case(data | {"disturbances": [LATE], "rules": {"min_block_m": 1200}})
    result = designer.tradeoff(case, objectives=["cost", "knock_on"], generations=1, population=10, seed=4)
    first, *_, last = result.alternatives
    assert (first.cost, {point.compliant for point in result.alternatives}) == (18, {True})
    assert last.objective_values[1] < 0.9 * first.objective_values[1]
    again = designer.simulate(case, last.layout, runs=5, seed=4, policy="timetable")
    assert value(again, "mean_knock_on_s") == last.objective_values[1]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (example("plain"), {}, "needs a timetable"),
        (
            with_timetable(example("loop"), 3600, ("freight", 0), ("through", 100)),
            {},
            "impossible overtaking",
        ),
        (lone(), {"runs": 0}, "runs"),
        (lone(), {"runs": 10**9}, "limit simulated_hours"),
        (lone(), {"policy": "best"}, "policy"),
    ],
)
def test_refusals(data, options, message):
    assert message in refused(
        data, lambda case: designer.simulate(case, designer.design(case).layout, **options)
    )


def test_a_supplement_absorbs_slow_driving():
    def delay_s(percent, *service):
        row = always(percent, "running_percent")
        return simulated(lone(*service, supplement=10) | {"disturbances": [row]}).mean_delay_s

    assert (delay_s(5), delay_s(5, "stopping", "halt")) == (0, 0)
    assert delay_s(25) == pytest.approx(360 * (1.25 - 1.1), abs=0.02)


def test_first_come_serves_a_queue_in_the_order_of_arrival():
    data = with_timetable(example("plain"), 60, ("through", 0))
    kept, served = (simulated(data, policy=policy, warm_up_s=600) for policy in POLICIES[:2])
    assert served.measures == kept.measures
    assert value(served, "dynamic_consumption_percent") > 100 * 116 / 60
    assert "conflicts in the timetable" in served.notes[0]


def test_a_signal_that_clears_just_as_the_train_passes_is_seen():
    data = with_timetable(example("plain"), 600, ("through", 0))
    cycle_s = designer.capacity(*prepared(data, even_blocks(4000)), system="three_aspect").min_cycle_s
    data["timetable"]["period_s"] = cycle_s - 0.001
    assert simulated(data, even_blocks(4000), system="three_aspect", warm_up_s=600).mean_delay_s < 0.05


def double_track():
    data = example("plain")
    data["line"]["tracks"].append(data["line"]["tracks"][0] | {"id": "other"})
    data["services"].append(data["services"][0] | {"id": "back", "direction": "down", "route": ["other"]})
    return with_timetable(data, 900, ("through", 0), ("through", 300), ("through", 600), ("back", 0))


def waiting_for_nobody():
    data = with_timetable(example("loop"), 1800, ("freight", 0))
    data["services"][2]["stops"][0]["min_dwell_s"] = 30
    return data


@pytest.mark.parametrize("data", [double_track(), waiting_for_nobody()], ids=["two tracks", "not passed"])
def test_undisturbed_dynamic_consumption_is_the_occupancy(data):
    static = designer.capacity(*prepared(data)).occupancy_percent
    assert value(simulated(data, warm_up_s=1800), "dynamic_consumption_percent") == pytest.approx(
        static, abs=0.3
    )


def test_trains_that_swap_places_give_no_negative_consumption():
    late = {"entry_delay_s": {"distribution": "exponential", "mean": 1500}}
    case, layout = prepared(with_timetable(example("plain"), 600, ("through", 0)) | {"disturbances": [late]})
    for seed in range(6):
        result = designer.simulate(case, layout, runs=1, seed=seed)
        assert value(result, "dynamic_consumption_percent") > 10


def test_the_curve_leaves_out_a_buffer_that_an_overtaking_on_the_move_cannot_keep():
    data = example("plain")
    data["line"]["tracks"].append({"id": "long", "loop_of": "main", "from_km": 4, "to_km": 16, "max_kmh": 70})
    data["services"].append(data["services"][0] | {"id": "slow", "route": ["main", "long", "main"]})
    sweep = {"punctuality_target_percent": 90, "buffers_s": [180, 0], "supplements_percent": [0]}
    result = simulated(with_timetable(data, 3600, ("slow", 0), ("through", 220)), **sweep)
    assert [point.buffer_s for point in result.curve] == [0]
    assert "a buffer of 180 s" in result.notes[-1]


def test_the_optimiser_does_not_reorder_a_queue_of_equal_trains():
    data = with_timetable(example("plain"), 100, ("through", 7))
    kept, best = (simulated(data, policy=policy, warm_up_s=3600, node_limit=50) for policy in POLICIES[::2])
    assert best.mean_delay_s == kept.mean_delay_s
