import numpy as np
import pytest
from scipy.optimize import linprog

import designer
from designer.blocking.railway import Railway
from designer.capacities.systems import system_of
from designer.files.examples import LAYOUTS, example_files
from designer.network.layouts import workable
from designer.simulation.interlocking import Interlocking
from designer.simulation.traffic import Journey, Traffic
from tests.capacities.support import assessed, overtaking_timetable, with_timetable
from tests.support import designed, example, refused


def least_cycle(data, layout):
    """A linear programme over every pair of trains on every section, with the loop's dwell free."""
    railway = Railway(designer.parse_case(data))
    system = system_of("etcs_l2", railway, workable(layout, railway.network, railway.fixed))
    period, trains = data["timetable"]["period_s"], data["timetable"]["departures"]
    uses = {}
    for i, train in enumerate(trains):
        run = railway.runs[train["service"]]
        stairs, flexible = system.stairway(run), train["service"] == "freight"
        for cell, near, far, board, start, end in zip(
            stairs.cell, stairs.near, stairs.far, stairs.board, stairs.start, stairs.end, strict=True
        ):
            passes = train["at_s"] + float(run.trajectory.leaves((near + far) / 2000))
            after = [
                2 * i + (flexible and late) for late in (board >= 15_300_000, far + 1_000_000 > 15_300_000)
            ]
            uses.setdefault(cell, []).append((passes, start, end, *after))
    rows, limits = [], []

    def bound(earlier, later, periods, need):
        rows.append(row := np.zeros(2 * len(trains) + 1))
        np.add.at(row, [earlier, later, -1], [1, -1, -periods])
        limits.append(-need)

    for users in uses.values():
        for a in users:
            for b in users:
                bound(a[4], b[3], (a[0] - b[0]) // period + 1, a[2] - b[1])
    stop = data["services"][2]["stops"][0]
    for i, train in enumerate(trains):
        passed = any(0 < (other["at_s"] - train["at_s"]) % period < 650 for other in trains)
        bound(2 * i, 2 * i + 1, 0, stop["min_dwell_s"] - stop["dwell_s"] if passed else 0)
        if not passed:
            bound(2 * i + 1, 2 * i, 0, 0)
    return linprog([0] * 2 * len(trains) + [1], rows, limits, bounds=(None, None)).fun


@pytest.mark.parametrize("seed", range(25))
def test_the_cycle_is_a_linear_programme_s(seed):
    data = overtaking_timetable(seed)
    layout = designed(data).layout
    assert assessed(data, layout).min_cycle_s == pytest.approx(least_cycle(data, layout), abs=2e-3)


def hindered(data, layout, result, cycle_s):
    """Three periods of the compressed timetable in the simulator."""
    services = {service["id"]: service for service in data["services"]}
    own = [
        services[t.service]
        | {
            "id": str(i),
            "stops": [
                {"km": s["km"], "dwell_s": d}
                for s, d in zip(services[t.service].get("stops", []), t.dwells_s, strict=True)
            ],
        }
        for i, t in enumerate(result.trains)
    ]
    railway = Railway(designer.parse_case(data | {"services": own, "scenarios": [], "timetable": None}))
    interlocking = Interlocking(railway.network, workable(layout, railway.network, railway.fixed))
    runs = list(railway.runs.values()) * 3
    entries = np.array([train.at_s + k * cycle_s for k in range(3) for train in result.trains])
    traffic = Traffic(interlocking, [Journey(run) for run in runs])
    traffic.keep_order(
        [
            entries[u["train"]] + runs[u["train"]].trajectory.leaves((u["near"] + u["far"]) / 2)
            for u in traffic.uses
        ]
    )
    outcome = traffic.run(entries)
    assert outcome.complete
    return np.isfinite(outcome.blocks["hindered_at"]).any()


@pytest.mark.parametrize("seed", range(10))
def test_the_compressed_timetable_runs_unhindered_and_no_tighter(seed):
    data = overtaking_timetable(seed)
    layout = designed(data).layout
    # Compressed with 20 ms to spare, since a result rounds its times.
    result = assessed(data | {"systems": {"etcs_l2": {"release_s": 4.02}}}, layout)
    assert not hindered(data, layout, result, result.min_cycle_s)
    assert hindered(data, layout, result, result.min_cycle_s - 1)


def test_equal_trains_by_hand():
    result = assessed(
        with_timetable(example("plain"), 600, ("through", 50), ("through", 150), ("through", 520))
    )
    assert result.min_cycle_s == pytest.approx(3 * 116.667, abs=0.005)
    assert (result.occupancy_percent, result.consumption_percent) == pytest.approx(
        (58.333, 58.333 * 1.33), abs=0.002
    )
    pairs = [(b.leader_at_s, b.follower_at_s, b.buffer_s) for b in result.bottlenecks]
    assert pairs == [(50, 150, -16.667), (520, 650, 13.333), (150, 520, 253.333)]
    assert result.conflicts == result.bottlenecks[:1]
    assert result.sections[0].blocked_s == pytest.approx(3 * 116.667, abs=0.005)
    assert len(result.sections) == 8


@pytest.mark.parametrize(
    ("options", "limit", "rate"), [({}, 60, 67), ({"line_type": "suburban", "period": "peak"}, 85, 18)]
)
def test_the_leaflet_s_rates(options, limit, rate):
    result = assessed(with_timetable(example("plain"), 86_400, ("through", 0)), **options)
    assert result.occupancy_limit_percent == limit
    assert result.consumption_percent == pytest.approx(116.667 / 864 * (1 + rate / 100), abs=1e-3)


def test_opposing_trains_take_the_whole_track_in_turn():
    result = assessed(with_timetable(example("both-ways"), 1800, ("out", 0), ("back", 900)))
    one_way = 8 + 52.683 + (19_950 + 350) * 3.6 / 200 + 4
    assert result.min_cycle_s == pytest.approx(2 * one_way, abs=0.005)


def crossing(at_s):
    data = example("loop") | {"scenarios": []}
    data["services"].append({"id": "back", "train": "ET", "direction": "down", "route": ["main"]})
    return with_timetable(data, 3600, ("freight", 0), ("back", at_s))


def test_a_crossing_in_the_loop():
    result = assessed(crossing(530))
    assert (result.conflicts, len(result.bottlenecks)) == (
        (),
        6,
    )  # each also follows itself, on its own track at the station
    assert result.min_cycle_s < 1356 + 468


def capacity_of(case):
    return designer.capacity(case, designer.design(case).layout)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            with_timetable(example("loop"), 3600, ("freight", 0), ("through", 100)),
            "impossible overtaking: 'through' at 100 s would pass 'freight' at 0 s near km 5.5",
        ),
        (
            with_timetable(example("loop"), 3600, ("through", 60), ("calling", 3600 + 10)),
            "impossible overtaking",
        ),
        (crossing(100), "impossible crossing: "),
    ],
)
def test_impossible_timetables(data, message):
    assert message in refused(data, capacity_of)


def test_an_overtaking_without_a_stop_that_cannot_work():
    data = with_timetable(example("loop"), 3600, ("freight", 0), ("through", 275))
    data["services"][2]["stops"], data["scenarios"] = [], []
    assert "needs a stop in the loop" in refused(data, capacity_of)


def test_utrecht_den_bosch():
    case = designer.load_case(example_files()["utrecht-den-bosch"])
    layout = designer.load_layout(example_files(LAYOUTS)["utrecht-long-blocks"])
    rows = {row.system: row for row in designer.capacity(case, layout, compare=True).comparison}
    order = sorted(rows, key=lambda system: rows[system].occupancy_percent)
    assert order == ["moving_block", "hybrid_l3", "etcs_l2", "three_aspect", "ns54"]
    assert rows["etcs_l2"].conflicts == 0
