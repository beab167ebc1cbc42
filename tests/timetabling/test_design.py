"""A design for a timetable, against closed forms, brute force, the capacity study and the simulator."""

from itertools import combinations, pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.cli import main
from designer.files.examples import example_files
from tests.reference.networks import random_network
from tests.support import saved

TRAIN = {
    "id": "toy",
    "length_m": 100,
    "max_kmh": 72,
    "acceleration_ms2": 1,
    "service_braking_ms2": 1,
    "braking": {"model": "simple", "deceleration_ms2": 1, "permitted_delay_s": 0, "indication_delay_s": 0},
}


def line_of(km, services, departures, period_s=3600, **line):
    return {
        "line": {
            "tracks": [{"id": "main", "from_km": 0, "to_km": km}],
            "speed_limits": [{"from_km": 0, "to_km": km, "kmh": 72}],
        }
        | line,
        "trains": [TRAIN],
        "services": [{"train": "toy", "direction": "up", "route": ["main"]} | row for row in services],
        "timetable": {
            "period_s": period_s,
            "departures": [{"service": row[0], "at_s": row[1], **dict(row[2:])} for row in departures],
        },
    }


def for_timetable(data, buffer_s=0, **options):
    return designer.design(designer.parse_case(data), for_timetable=True, buffer_s=buffer_s, **options)


def placed(result):
    return [board for board in result.layout.boards if not board.fixed]


@pytest.mark.parametrize(
    ("times", "buffer_s"), [((0, 100), 0), ((0, 130), 30), ((50, 3550), 0), ((0, 7300), 0)]
)
def test_the_closest_trains_set_the_blocks_across_the_period_s_end_too(times, buffer_s):
    """Setting 8 s, braking 10 s, overlap and train 7.5 s and release 4 s leave 70.5 s: 1,410 m a block."""
    result = for_timetable(line_of(10, [{"id": "a"}], [("a", at_s) for at_s in times]), buffer_s)
    assert (len(placed(result)), result.optimal, result.compliant) == (7, True, True)
    assert result.timetable.least_buffer_s == pytest.approx(buffer_s + (1410 - 9900 / 8) / 20, abs=0.03)
    assert all(board.reason.count("a at ") == 2 for board in placed(result))


def test_one_train_follows_itself_a_period_later():
    assert len(placed(for_timetable(line_of(10, [{"id": "a"}], [("a", 0)], period_s=100)))) == 7


def test_scenarios_hold_as_well():
    data = line_of(10, [{"id": "a"}], [("a", 0), ("a", 300)])
    data["scenarios"] = [{"id": "A", "case": "A", "leader": "a", "follower": "a", "headway_s": 100}]
    assert len(placed(for_timetable(data))) == 7
    assert len(placed(for_timetable(data | {"scenarios": []}))) == 1


def test_a_conflict_that_no_board_mends_has_its_place_and_seconds():
    """The first train stands at km 5 for 200 s, and the second is 100 s behind."""
    services = [{"id": "stopping", "stops": [{"km": 5, "dwell_s": 200}]}]
    result = for_timetable(line_of(10, services, [("stopping", at_s) for at_s in (0, 100, 1800, 1950)]))
    first, second = result.timetable.conflicts
    assert not result.compliant
    assert [(c.leader_at_s, c.follower_at_s) for c in (first, second)] == [(0, 100), (1800, 1950)]
    assert (first.track, round(first.km)) == ("main", 5)
    assert "dwell of 200 s" in first.cause
    assert first.short_s == pytest.approx(second.short_s + 50) == -result.timetable.least_buffer_s
    later = for_timetable(line_of(10, services, [("stopping", 0), ("stopping", 100.01 + first.short_s)]))
    assert later.compliant


def test_trains_that_meet_head_on_are_a_conflict():
    result = for_timetable(
        line_of(10, [{"id": "a"}, {"id": "b", "direction": "down"}], [("a", 0), ("b", 300)])
    )
    (conflict,) = result.timetable.conflicts
    # The tail passes the last counter at 502.5 s; then release, setting and braking.
    assert (conflict.leader, conflict.follower, conflict.short_s) == ("a", "b", pytest.approx(224.5))


def test_a_board_can_keep_two_trains_apart_altogether():
    services = [
        {"id": "in", "stops": [{"km": 3, "ends": True, "dwell_s": 600}]},
        {"id": "out", "stops": [{"km": 7, "starts": True, "dwell_s": 600}]},
    ]
    data = line_of(10, services, [("in", 0), ("out", 700)])
    result = for_timetable(data, verify=True)
    (board,) = placed(result)
    assert 3 <= board.km < 6.9
    assert result.verification.passed
    assert (
        designer.tradeoff(designer.parse_case(data), for_timetable=True, exact_only=True).front[-1].compliant
    )


def terminus(*more, least_s=120):
    services = [
        {"id": "in", "stops": [{"km": 4.9, "ends": True}]},
        {"id": "out", "direction": "down", "stops": [{"km": 4.8, "starts": True}]},
        {"id": "visit", "stops": [{"km": 4.9, "dwell_s": 10, "reverses": True}]},
    ]
    turning = ("in", 0, ("forms", "out"), ("min_turnround_s", least_s))
    return line_of(
        5, services, [turning, ("out", 2000), *more], buffer_stops=[{"track": "main", "end": "to"}]
    )


def test_a_train_holds_its_platform_through_its_turnround():
    assert for_timetable(terminus(("visit", 2500))).compliant
    conflicts = for_timetable(terminus(("visit", 700))).timetable.conflicts
    assert [(c.leader, c.follower) for c in conflicts] == [("out", "visit")]
    assert "turnround" in conflicts[0].cause


def test_a_turnround_under_its_least_is_a_conflict():
    (conflict,) = for_timetable(terminus(least_s=1800)).timetable.conflicts
    assert conflict.short_s == pytest.approx(1800 - (2000 - 255), abs=0.01)  # 4.9 km, and 10 s to brake


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data["services"][1]["stops"][0].update(km=3), "both must stand in one place"),
        (lambda data: data["timetable"]["departures"].pop(), "has no departure of 'out'"),
        (lambda data: data["timetable"]["departures"][0].update(forms="visit"), "needs starts: true"),
        (lambda data: data["timetable"]["departures"][0].update(forms=None), "min_turnround_s needs forms"),
        (
            lambda data: data["timetable"]["departures"].append({"service": "in", "at_s": 9, "forms": "out"}),
            "already",
        ),
        (lambda data: data.pop("timetable"), "timetable: is missing"),
    ],
)
def test_a_bad_timetable_is_refused(change, cause):
    change(data := terminus())
    with pytest.raises(designer.InputError, match=cause):
        for_timetable(data)


def few_places(seed):
    """A single line with a loop, on which boards can stand in only a few places."""
    rng = Random(seed)
    places = sorted([*rng.sample(range(4, 36, 3), 2), *rng.sample(range(54, 86, 3), 2)])
    stop = {"km": 4.7, "track": "loop", "dwell_s": rng.choice([20, 40, 200])}
    services = [
        {"id": "fast"},
        {"id": "slow", "route": ["main", "loop", "main"], "stops": [stop], "supplement_percent": 15},
        {"id": "back", "direction": "down"},
    ]
    order = rng.choice(
        [
            ("slow", "fast", "fast"),
            ("fast", "fast", "slow"),
            ("slow", "slow", "back"),
            ("back", "back", "slow"),
        ]
    )
    gaps = [0, rng.randint(170, 300), rng.randint(200, 330) + 550 * ("back" in order)]
    data = line_of(
        9,
        services,
        [(name, sum(gaps[: n + 1])) for n, name in enumerate(order)],
        period_s=rng.choice([1900, 2400]),
    )
    data["line"]["tracks"].append({"id": "loop", "loop_of": "main", "from_km": 4, "to_km": 5, "max_kmh": 72})
    edges = [0, *(at / 10 for at in places), 9]
    data["rules"] = {"no_board_zones": [{"from_km": a, "to_km": b} for a, b in pairwise(edges)]}
    return data, edges[1:-1]


def has_buffer(case, layout, buffer_s):
    try:
        return designer.capacity(case, layout).bottlenecks[0].buffer_s >= buffer_s - 1e-3
    except designer.InputError:  # one train passes through another
        return False


@pytest.mark.parametrize("seed", range(20))
def test_it_costs_what_brute_force_finds(seed):
    """The capacity study judges each layout, and finds the order and the blocking times by itself."""
    (data, places), buffer_s = few_places(seed), 10 * (seed % 3)
    case, result = designer.parse_case(data), for_timetable(data, buffer_s)
    fixed = [board for board in result.layout.boards if board.fixed]
    ways = {
        row.direction for row in case.services if any(d.service == row.id for d in case.timetable.departures)
    }
    sites = [{"track": "main", "direction": way, "km": km} for way in sorted(ways) for km in places]

    def works(chosen):
        return has_buffer(case, designer.Layout(boards=[*fixed, *chosen]), buffer_s)

    if not works(sites):
        assert result.timetable.conflicts
    else:
        least = next(n for n in range(len(sites) + 1) if any(map(works, combinations(sites, n))))
        assert (len(placed(result)), result.compliant, result.optimal) == (least, True, True)


def test_utrecht_runs_without_conflict_or_delay_and_needs_every_board():
    case = designer.load_case(example_files()["utrecht-den-bosch"])
    case = case.model_copy(update={"scenarios": (), "disturbances": ()})
    result = designer.design(case, for_timetable=True)
    assert not designer.capacity(case, result.layout).conflicts
    assert designer.simulate(case, result.layout, runs=1).mean_delay_s == 0
    for board in placed(result):
        without = designer.Layout(boards=[other for other in result.layout.boards if other is not board])
        assert designer.capacity(case, without).conflicts


def spread_out(seed):
    """A random network with each service once, as closely as the fixed equipment allows, and then closer."""
    data, rng = random_network(seed, scenarios=0) | {"scenarios": []}, Random(seed)
    names = [service["id"] for service in rng.sample(data["services"], min(len(data["services"]), 5))]
    step_s = rng.choice([200, 350, 600])
    departures = [{"service": name, "at_s": n * step_s + rng.randint(0, 60)} for n, name in enumerate(names)]
    return data | {"timetable": {"period_s": len(names) * step_s, "departures": departures}}


@pytest.mark.long
@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_on_a_network_capacity_finds_the_same_least_buffer(seed):
    case = designer.parse_case(spread_out(seed))
    result = designer.design(case, for_timetable=True, buffer_s=15)
    if result.timetable.least_buffer_s is not None and 0 <= result.timetable.least_buffer_s < 500:
        least = designer.capacity(case, result.layout).bottlenecks[0].buffer_s
        assert least == pytest.approx(result.timetable.least_buffer_s, abs=0.01)
        assert designer.simulate(case, result.layout, runs=1).mean_delay_s == pytest.approx(0, abs=0.01)
    elif result.timetable.conflicts:
        assert not has_buffer(case, result.layout, 0)


def test_the_front_prices_each_second_of_buffer():
    case = designer.parse_case(line_of(10, [{"id": "a"}], [("a", 0), ("a", 100)]))
    front = designer.tradeoff(case, for_timetable=True, buffer_s=20, exact_only=True).front
    for blocks, point in enumerate(front[:12], 1):
        assert point.buffer_s == pytest.approx(70.5 - 9900 / blocks / 20, abs=0.05)
        assert point.compliant == (point.buffer_s >= 20)


@pytest.mark.parametrize(("buffer_s", "added"), [(0, 7), (30, 14)])
def test_the_fewest_subsections(buffer_s, added):
    """The report cycle takes 6 s more, which leaves 1,290 m or 690 m a sub-section."""
    case = designer.parse_case(line_of(10, [{"id": "a"}], [("a", 0), ("a", 100)]))
    result = designer.capacity(case, designer.design(case).layout, for_timetable=True, buffer_s=buffer_s)
    assert (result.system, result.subsections.added, result.subsections.optimal) == ("hybrid_l3", added, True)
    assert result.bottlenecks[0].buffer_s >= buffer_s


@pytest.mark.long
@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_subsections_on_a_network_leave_no_conflict_that_they_do_not_name(seed):
    case = designer.parse_case(spread_out(seed))
    if designer.design(case, for_timetable=True).compliant:
        result = designer.capacity(case, designer.design(case).layout, for_timetable=True, buffer_s=20)
        assert bool(result.subsections.out_of_reach) == (result.bottlenecks[0].buffer_s < 20 - 2e-3)


def test_a_kept_layout_gets_only_what_it_lacks():
    data = line_of(10, [{"id": "a"}], [("a", 0), ("a", 100)])
    kept = for_timetable(line_of(10, [{"id": "a"}], [("a", 0), ("a", 160)])).layout
    result = for_timetable(data, keep=kept)
    assert (len(kept.boards), len(result.layout.boards), result.compliant) == (5, 9, True)


def test_longer_times_of_level_2_are_allowed_for():
    data = line_of(10, [{"id": "a"}], [("a", 0), ("a", 100)]) | {"systems": {"etcs_l2": {"reaction_s": 20}}}
    result = for_timetable(data)
    assert has_buffer(designer.parse_case(data), result.layout, 0)
    assert any("20 s more" in note for note in result.notes)


def test_the_commands(tmp_path, capsys):
    file = saved(tmp_path, terminus(("visit", 700)))
    assert (
        main(["design", str(file), "--for-timetable", "--buffer", "30", "-o", str(tmp_path / "out.xlsx")])
        == 1
    )
    assert "Conflict: visit at 700 s" in capsys.readouterr().out
    assert main(["design", str(file), "--buffer", "30"]) == 2
    file = saved(tmp_path, line_of(10, [{"id": "a"}], [("a", 0), ("a", 100)]))
    assert (
        main(
            ["tradeoff", str(file), "--for-timetable", "--generations", "1", "--csv", str(tmp_path / "f.csv")]
        )
        == 0
    )
    assert "buffer_s" in (tmp_path / "f.csv").read_text()


def test_the_order_is_that_of_the_track_that_both_trains_run_over():
    """The route of a train that ends runs on to the next board, here the line's end, over a kept layout."""
    services = [
        {"id": "in", "stops": [{"km": 2, "ends": True, "dwell_s": 30}]},
        {"id": "out", "stops": [{"km": 2, "starts": True}]},
    ]
    boards = [{"track": "main", "direction": "up", "km": km} for km in (0, 1, 2.1, 5, 9, 14, 19.9)]
    result = for_timetable(
        line_of(20, services, [("out", 0), ("in", 10)]), keep=designer.Layout(boards=boards)
    )
    assert (result.compliant, len(result.layout.boards)) == (True, 7)
