"""One layout has one headway, whoever placed its boards."""

from random import Random

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.blocking.railway import Railway
from designer.capacities.systems import SYSTEM_NAMES
from designer.files.examples import example_files
from designer.network.layouts import installed
from designer.simulation.interlocking import Interlocking
from designer.simulation.pair import Pair
from tests.capacities.support import assessed, with_timetable
from tests.checks.support import boards, checked
from tests.reference.blocking import Reference
from tests.reference.cases import random_case
from tests.reference.rules import boards_of
from tests.support import designed, example, refused

LAMBDA = {"model": "lambda", "percentage": 150, "position": "passenger_P"}
# Boards 10 m beyond each stop.
CLOSE = {"boards": boards(0, 3.5, 4.08, 8.1, 8.58, 11.9)}


def stopping(braking=None, headway_s=150):
    data = yaml.safe_load(example_files()["d-stopping"].read_text("utf-8"))
    data["services"], data["scenarios"] = (
        data["services"][:1],
        [data["scenarios"][0] | {"headway_s": headway_s}],
    )
    data["trains"][0]["braking"] = braking or data["trains"][0]["braking"]
    return data


def declared(data, layout):
    """The case with the layout's boards as fixed ones."""
    rows = designer.Layout.model_validate(layout).model_dump()["boards"]
    fixed = [{key: row[key] for key in ("track", "direction", "km")} for row in rows]
    return data | {"rules": data.get("rules", {}) | {"fixed_boards": fixed}}


def headways(result):
    return [scenario.headway_s for scenario in result.scenarios]


def etcs_case(seed):
    """With short hops between stops, and at random the guidance curve and calculated release speeds."""
    rng, data = Random(-seed), random_case(seed, models=("lambda", "gamma"))
    for service in data["services"]:
        if service["id"].startswith("stopping") and rng.random() < 0.6:
            sign = 1 if service["direction"] == "up" else -1
            service["stops"].append(
                {"km": round(service["stops"][0]["km"] - sign * rng.uniform(0.2, 1.2), 3)}
            )
    if rng.random() < 0.4:
        data["signalling"]["national_values"]["q_nvguiperm"] = True
        for train in data["trains"]:
            train["braking"] |= {"normal_service_ms2": [[0, 0.4], [80, 0.3]], "kn_plus": 5, "kn_minus": 2}
    if rng.random() < 0.4:
        data["signalling"]["release_speed"] = "calculated"
        data["signalling"] |= {"last_balise_group_m": 0, "position_error_m": 0}
        data["signalling"]["national_values"]["q_nvlocacc_m"] = 1
        data["rules"] |= {"max_block_m": None, "exit_board_m": 120}
    return data


def studied(seed):
    data = etcs_case(seed)
    try:
        return data, designed(data, verify=True)
    except designer.InputError as error:
        assert "cannot draw up" in str(error) or "max_block_m" in str(error) or "apart" in str(error)  # noqa: PT017
        return data, None


@pytest.mark.parametrize("braking", [None, LAMBDA])
def test_a_board_close_beyond_a_stop_slows_the_approach_whoever_placed_it(braking):
    data = stopping(braking)
    placed, fixed = checked(data, CLOSE), checked(declared(data, CLOSE), CLOSE)
    assert headways(placed) == headways(fixed)
    case, markers = designer.parse_case(data), boards_of(designer.Layout.model_validate(CLOSE))
    obeying, heedless = (
        r.headway(case.scenarios[0], markers) for r in (Reference(case, markers), Reference(case))
    )
    assert headways(placed) == pytest.approx([obeying], abs=0.05)
    assert obeying > heedless + 2
    assert placed.cascades[0].simulated_headway_s == pytest.approx(obeying, abs=0.05)
    assert "(km 4.080), Mrk-Ma-2 (km 8.580)" in placed.notes[0]


@pytest.mark.parametrize("system", SYSTEM_NAMES)
def test_capacity_and_delays_do_not_depend_on_who_placed_a_board(system):
    data = with_timetable(stopping(LAMBDA), 400, ("out", 0), ("out", 170))
    layout = designer.Layout.model_validate({"boards": CLOSE["boards"] + boards(4.4)})
    cases = [designer.parse_case(each) for each in (data, declared(data, layout))]
    first, second = (designer.capacity(case, layout, system=system) for case in cases)
    assert first.model_dump(exclude={"notes"}) == second.model_dump(exclude={"notes"})
    assert first.services[0].running_time_s > designer.run(cases[0]).services[0].running_time_s + 20
    first, second = (designer.simulate(case, layout, system=system, runs=1, warm_up_s=0) for case in cases)
    assert first.measures == second.measures


@pytest.mark.parametrize("system", ["etcs_l2", "moving_block", "hybrid_l3"])
def test_trains_at_the_least_headway_are_not_delayed_on_the_way_to_a_stop(system):
    data = stopping(LAMBDA, 200)
    layout = designed(data).layout
    least = assessed(data, layout, system=system).headways[0].headway_s

    def delay(gap_s):
        case = designer.parse_case(with_timetable(data, 3600, ("out", 0), ("out", gap_s)))
        return designer.simulate(case, layout, system=system, runs=1, warm_up_s=0).mean_delay_s

    # The simulator's moving block has slices of 25 m.
    assert delay(least + (3 if system == "moving_block" else 0.1)) == 0
    assert delay(least - 20) > 0


def test_the_simulator_does_not_take_the_plan_s_word_for_it():
    """With runs that were planned without the layout's boards, it must object."""
    railway = Railway(designer.parse_case(stopping(LAMBDA)))
    equipment = installed(designer.Layout.model_validate(CLOSE), railway.network, railway.fixed).equipment
    pair = Pair(Interlocking(railway.network, equipment), railway.requirements[0].pairing)
    claimed = railway.headways(equipment)[0]
    assert pair.least_headway(claimed) > claimed + 10


@pytest.mark.long
@settings(max_examples=40)
@given(st.integers(0, 100_000))
def test_declaring_the_placed_boards_fixed_changes_no_headway_and_the_simulator_agrees(seed):
    data, result = studied(seed)
    if result:
        again = checked(declared(data, result.layout), result.layout)
        assert headways(again) == headways(result) == headways(result.verification)
        simulated = [cascade.simulated_headway_s for cascade in result.verification.cascades]
        assert simulated == pytest.approx(headways(result), abs=0.1)
        assert {finding.check for finding in result.verification.findings} <= {"headway"}


@pytest.mark.long
@pytest.mark.parametrize("seed", range(25))
def test_the_simulator_agrees_on_layouts_with_boards_just_beyond_the_stops(seed):
    data, result = studied(seed)
    if not result:
        return
    rng, rows = Random(seed), list(result.layout.model_dump()["boards"])
    for service in (s for s in data["services"] if s["id"].startswith("stopping")):
        sign = 1 if service["direction"] == "up" else -1
        for stop in service["stops"]:
            km = round(stop["km"] + sign * rng.choice([0.0105, 0.0605, 0.1505]), 4)
            rows += boards(km, direction=service["direction"])
    outcome = checked(data, {"boards": rows})
    assert [c.simulated_headway_s for c in outcome.cascades] == pytest.approx(headways(outcome), abs=0.1)


def test_a_train_stops_gaining_speed_where_the_curve_for_its_acceleration_is_reached():
    data = stopping({"model": "lambda", "percentage": 100, "position": "freight_G"}) | {"scenarios": []}
    data["services"][0]["stops"] = [{"km": 3}, {"km": 4.07}]
    run = Railway(designer.parse_case(declared(data, {"boards": boards(4.1)}))).runs["out"]
    _, position, speed, pull = run.trajectory.sampled(*run.trajectory.leaves([3000, 4070]), 0.01)
    reach = run.brakes.reach(position, speed, pull, "permitted")[speed > 40 / 3.6 + 1e-6]
    assert 4100 - 0.01 < reach.max() < 4100 + 0.02
    assert ((pull == 0) & (speed > speed.max() - 0.01)).sum() > 100  # for over a second


def test_kept_boards_slow_the_runs_too():
    data, kept = stopping(LAMBDA, 190), designer.Layout(boards=boards(4.08))
    result = designed(data, keep=kept, verify=True)
    assert headways(result) == headways(result.verification) == headways(designed(declared(data, kept)))


def test_a_kept_board_that_slows_a_headway_out_of_reach_is_named():
    data = stopping(LAMBDA, 175) | {"signalling": {"national_values": {"v_nvrel_kmh": 10}}}
    assert designed(data).compliant
    result = designed(data, keep=designer.Layout(boards=boards(8.58)))
    assert not result.compliant
    assert "slows the approach to the stop at km 8.570" in result.obstacles[0].cause


def test_a_shortfall_names_exit_boards_that_do_better():
    data = stopping(LAMBDA, 100)
    shortfall = designed(data).scenarios[0].shortfall
    advice = shortfall.cause.partition("fixed exit board")[2]
    kms = [
        float(word)
        for before, word in zip(advice.split(), advice.split()[1:], strict=False)
        if before == "km"
    ]
    promised = float(advice.split()[-2])
    assert promised < shortfall.reachable_s - 1
    reached = designed(declared(data, {"boards": boards(*kms)})).scenarios[0].headway_s
    assert reached == pytest.approx(promised, abs=0.01)


def test_a_spare_board_is_judged_with_the_runs_that_its_going_leaves():
    data, kms = stopping(LAMBDA, 200), [0, 1.9, 3.5, 3.85, 4.08, 4.75, 7, 8.1, 8.35, 8.58, 9.25, 11.9]
    result = checked(data, {"boards": boards(*kms)})
    allowed = max(200, result.scenarios[0].headway_s)
    without = {km: headways(checked(data, {"boards": boards(*sorted({*kms} - {km}))}))[0] for km in kms[1:-1]}
    assert len(result.spare_boards) == sum(headway <= allowed for headway in without.values()) > 0


def test_simple_trains_keep_their_run_and_each_crossed_board_is_named():
    data = example("halt")
    data["rules"] = {}
    # From 0.5 m/s2 to rest, the curve reaches 8 v + v^2 / 1.4 - v^2 beyond the stop: 56 m at most.
    result = checked(data, {"boards": boards(0, 10.01, 10.055, 10.057, 23.9)})
    (note,) = (note for note in result.notes if "simple braking" in note)
    assert [km in note for km in ("km 10.010", "km 10.055", "km 10.057")] == [True, True, False]
    times = assessed(data, {"boards": boards(0, 10.01, 23.9)}).services
    assert times[1].running_time_s == pytest.approx(731.5, abs=0.05)


def test_a_train_with_no_release_speed_cannot_stop_past_its_curve():
    data = declared(stopping(LAMBDA), {"boards": boards(4.08)}) | {
        "signalling": {"release_speed": "calculated"}
    }
    data["rules"]["overlap_m"] = 0
    assert "cannot draw up to its stop at km 4.070" in refused(data)


def test_a_calculated_release_speed_slows_the_last_metres():
    data = declared(stopping(LAMBDA), {"boards": boards(4.08)})
    national, calculated = (
        Railway(designer.parse_case(data | {"signalling": {"release_speed": choice}})).runs["out"].trajectory
        for choice in ("national", "calculated")
    )
    speeds = [3.6 * float(run.state(run.reaches(3980.0))[1]) for run in (national, calculated)]
    limit = Reference(designer.parse_case(data)).runs["out"].braking.limit
    assert speeds[0] == pytest.approx(40)
    assert limit(4080, np.array(speeds[1] / 3.6), 0, "permitted") == pytest.approx(3980, abs=0.02)
