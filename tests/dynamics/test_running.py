"""Running times against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import designer
from designer.blocking.railway import Railway
from tests.support import example, mirrored

V = 200 / 3.6
LAMBDA = {"model": "lambda", "percentage": 150, "position": "passenger_P"}


def plain(stops=(), **line):
    data = example("plain") | {"scenarios": []}
    data["line"] |= line
    data["services"][0]["stops"] = [{"km": km, "dwell_s": 30} for km in stops]
    return data


def times(data):
    return [service.running_time_s for service in designer.run(designer.parse_case(data)).services]


def planned(data, service="through"):
    return Railway(designer.parse_case(data)).runs[service]


@pytest.mark.parametrize("turn", [dict, mirrored])
@pytest.mark.parametrize(
    ("name", "expected"),
    [("plain", [360]), ("halt", [597.6, 731.5]), ("loop", [468, 639.1, 1356]), ("both-ways", [360, 360])],
)
def test_examples(name, expected, turn):
    assert times(turn(example(name))) == pytest.approx(expected, abs=0.05)


def test_a_dwell_at_either_end_is_left_out():
    assert times(plain([0, 20])) == pytest.approx([360 + 2 * V], abs=1e-3)


def test_a_supplement_stretches_moving_time_but_no_dwell():
    data = plain([10])
    data["services"][0]["supplement_percent"] = 10
    assert times(data) == pytest.approx([1.1 * (360 + 2 * V) + 30], abs=1e-3)


def test_a_limit_holds_until_the_tail_has_left():
    data = plain()
    data["line"]["speed_limits"].append({"from_km": 8, "to_km": 9, "kmh": 100})
    slow, changing = 1350, 2 * (V**2 - (V / 2) ** 2)
    assert times(data) == pytest.approx([(20_000 - slow - changing) / V + slow / (V / 2) + 2 * V], abs=1e-3)


def test_limits_of_another_direction_or_track_do_not_apply():
    data = example("loop")
    data["line"]["speed_limits"] += [
        {"from_km": 1, "to_km": 5, "kmh": 40, "direction": "down"},
        {"from_km": 0, "to_km": 26, "kmh": 60, "track": "loop"},
    ]
    through, _, freight = times(data)
    assert through == 468
    assert freight > 1356.1


@pytest.mark.parametrize(
    ("line", "permille"),
    [
        ({"gradients": [{"from_km": 0, "to_km": 20, "permille": 10}]}, 10),
        ({"curves": [{"from_km": 0, "to_km": 20, "radius_m": 380}]}, 2),
    ],
)
def test_gradients_and_curves_slow_the_start_but_not_planned_braking(line, permille):
    acceleration = 0.5 - 9.81 * permille / 1000
    assert times(plain([0, 20], **line)) == pytest.approx([360 + V / (2 * acceleration) + V], abs=1e-3)


def heavy(data):
    data["trains"][0] |= {
        "acceleration_ms2": None,
        "mass_t": 1500,
        "rotating_mass_percent": 6,
        "tractive_effort": [[0, 300], [60, 280], [200, 60]],
        "resistance": {"a_n": 20_000, "b_n_per_kmh": 100, "c_n_per_kmh2": 6},
    }
    return data


def net_force(kmh, permille):
    effort = 1000 * np.interp(kmh, [0, 60, 200], [300, 280, 60])
    return effort - 20_000 - 100 * kmh - 6 * kmh**2 - 1500 * 9.81 * permille


def test_forces_against_an_ode_solver():
    def motion(_, state):
        position, speed = state
        on_the_climb = np.clip(position - 3000, 0, 350) - np.clip(position - 9000, 0, 350)
        return speed, net_force(3.6 * speed, 12 * on_the_climb / 350) / 1.06 / 1.5e6

    def end(_, state):
        return state[0] - 20_000

    exact = solve_ivp(motion, (0, 2000), (0, 0), events=end, max_step=1, rtol=1e-9).t_events[0]
    data = heavy(plain([0], gradients=[{"from_km": 3, "to_km": 9, "permille": 12}]))
    assert times(data) == pytest.approx(exact, abs=0.02)


def test_a_train_enters_at_the_speed_it_can_hold():
    data = heavy(plain(gradients=[{"from_km": 0, "to_km": 20, "permille": 8}]))
    assert net_force(20 * 3600 / times(data)[0], 8) == pytest.approx(0, abs=1)


def test_an_etcs_train_keeps_under_the_permitted_curve_and_touches_it():
    data = plain()
    data["trains"][0]["braking"] = LAMBDA
    data["line"]["speed_limits"].append({"from_km": 10, "to_km": 12, "kmh": 80})
    run = planned(data)
    position, speed = run.trajectory.state(np.arange(0, float(run.trajectory.reaches(10_000)), 0.1))
    above = speed > 80.01 / 3.6
    room = run.brakes.limits(10_000, speed[above], target_speed=80 / 3.6)["permitted"] - position[above]
    assert room.min() == pytest.approx(0, abs=0.2)


def test_an_etcs_train_nears_a_fixed_board_at_the_release_speed():
    data = plain([10]) | {"rules": {"fixed_boards": [{"track": "main", "direction": "up", "km": 10.02}]}}
    data["trains"][0]["braking"] = LAMBDA
    run = planned(data)
    release_starts = run.brakes.limits(10_020, np.array([40 / 3.6]))["permitted"][0]
    _, speeds = run.trajectory.state(run.trajectory.reaches([release_starts - 20, release_starts, 9870]))
    assert speeds[0] > 41 / 3.6
    assert speeds[1:] == pytest.approx([40 / 3.6] * 2)


@pytest.mark.long
@given(
    limits=st.lists(
        st.tuples(st.integers(0, 19_000), st.integers(1, 3000), st.integers(10, 190)), max_size=6
    ),
    stops=st.sets(st.integers(0, 20_000), max_size=4),
    etcs=st.booleans(),
)
def test_a_run_obeys_its_limits_and_its_train(limits, stops, etcs):
    data = plain([stop / 1000 for stop in stops])
    data["line"]["speed_limits"] += [
        {"from_km": a / 1000, "to_km": (a + n) / 1000, "kmh": v} for a, n, v in limits
    ]
    if etcs:
        data["trains"][0]["braking"] = LAMBDA
    run = planned(data).trajectory
    position, speed = run.state(np.arange(0, float(run.reaches(20_000)), 0.2))
    for start, length, kmh in limits:
        assert (speed[(position >= start) & (position <= start + length + 350)] <= kmh / 3.6 + 1e-6).all()
    assert np.abs(run.acceleration).max() <= 0.5 + 1e-3
    assert run.leaves(list(stops)) - run.reaches(list(stops)) == pytest.approx([30] * len(stops), abs=1e-3)
    dense = np.arange(0.0, 20_000)
    assert run.reaches(dense)[::-1] == pytest.approx(run.reaches(dense[::-1]), abs=1e-9)
