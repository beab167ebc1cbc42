"""Rings, triangles, slips and reversals; and tracks that cannot be joined or run as a case says."""

import pytest

import designer
from designer.cli import main
from tests.support import designed, example, refused, saved

KMH = 72


def network(tracks, services, scenarios=(), **line):
    """At a steady 20 m/s, with the terminus's train of 200 m."""
    rows = [{"id": name, "from_km": a, "to_km": b, "chainage": name} for name, (a, b) in tracks.items()]
    limits = [{"from_km": a, "to_km": b, "track": name, "kmh": KMH} for name, (a, b) in tracks.items()]
    return {
        "line": {"tracks": rows, "speed_limits": limits, **line},
        "trains": example("terminus")["trains"],
        "services": [
            {"id": f"s{i}", "train": "S", "direction": "up"} | row for i, row in enumerate(services)
        ],
        "scenarios": [
            {"id": f"h{i}", "leader": "s0", "follower": "s0"} | row for i, row in enumerate(scenarios)
        ],
    }


def turnout(name, track, km, facing, branch, end):
    return {"id": name, "track": track, "km": km, "facing": facing, "branch": branch, "branch_end": end}


def joint(track, end, other, other_end):
    return {"track": track, "end": end, "other": other, "other_end": other_end}


def ran(data):
    return designer.run(designer.parse_case(data)).services


def verified(data):
    result = designed(data, verify=True)
    assert (result.optimal, result.compliant, result.verification.findings) == (True, True, ())
    return result


STOP_AND_START_S = 20 / (2 * 0.6) + 20 / (2 * 0.8)


def test_kilometres_that_jump_and_turn_round_at_joints():
    joints = [joint("a", "to", "b", "to"), joint("b", "from", "c", "from")]
    data = network(
        {"a": (0, 3), "b": (50, 54), "c": (7.5, 9.5)},
        [{"route": ["a", "b", "c"]}],
        [{"case": "A", "headway_s": 100}],
        joints=joints,
    )
    assert (ran(data)[0].distance_km, ran(data)[0].running_time_s) == (9, 450)
    result = verified(data)
    assert result.cost == designed(network({"a": (0, 9)}, [{"route": ["a"]}], data["scenarios"])).cost
    assert {board.direction for board in result.layout.boards if board.track == "b"} == {"down"}


@pytest.mark.parametrize("with_a_siding", [False, True])
def test_a_lap_of_a_ring(with_a_siding):
    stops = [{"km": 1, "track": "a", "starts": True}, {"km": 0.5, "track": "a", "ends": True}]
    data = network(
        {"a": (0, 4), "b": (0, 5), **({"c": (0, 1)} if with_a_siding else {})},
        [{"route": ["a", "b", "a"], "stops": stops}],
        [{"case": "D", "headway_s": 130}],
        joints=[joint("a", "to", "b", "from"), joint("b", "to", "a", "from")],
        turnouts=[turnout("P", "b", 2, "up", "c", "from")] * with_a_siding,
    )
    assert ran(data)[0].running_time_s == pytest.approx(8500 / 20 + STOP_AND_START_S, abs=0.01)
    layout = verified(data).layout
    routes = designer.routes(designer.parse_case(data), layout).routes
    assert sum(route.length_m for route in routes) == 9000


def test_a_balloon_loop_sends_a_train_back_without_reversing():
    data = network(
        {"a": (0, 6)},
        [{"route": ["a", "a"]}],
        [{"case": "A", "headway_s": 500}],
        turnouts=[turnout("P", "a", 3, "up", "a", "to")],
    )
    assert ran(data)[0].running_time_s == pytest.approx(9000 / 20)
    # The second train cannot enter the single track until the first has left it.
    assert verified(data).scenarios[0].headway_s > 9000 / 20


def triangle():
    return network(
        {"a": (0, 6), "stem": (0, 2), "side": (0, 1)},
        [
            {
                "route": ["a", "stem", "side", "a"],
                "stops": [{"track": "stem", "km": 1.6, "dwell_s": 100, "reverses": True}],
            }
        ],
        [{"case": "D", "headway_s": 260}],
        turnouts=[
            turnout("P", "a", 2, "up", "stem", "from"),
            turnout("Q", "stem", 1, "down", "side", "from"),
            turnout("R", "a", 3.4, "down", "side", "to"),
        ],
        buffer_stops=[{"track": "stem", "end": "to"}],
    )


def test_a_reversal_on_a_triangle():
    (run,) = ran(triangle())
    metres = 2000 + 1600 + (1400 - 1000) + 1000 + 2600
    assert run.distance_km == metres / 1000
    assert run.running_time_s == pytest.approx(metres / 20 + STOP_AND_START_S + 100, abs=0.01)
    verified(triangle())


def slip(kind, *routes):
    return network(
        {"a": (0, 6), "b": (0, 4)},
        [{"route": route} for route in routes],
        [{"case": "junction", "element": "K", "follower": "s1", "headway_s": 140}],
        crossings=[{"id": "K", "track": "a", "km": 3, "other": "b", "other_km": 1, "slip": kind}],
    )


def test_slips():
    data = slip("double", ["a", "b"], ["b", "a"])
    assert [run.distance_km for run in ran(data)] == [6, 4]
    routes = designer.routes(designer.parse_case(data), verified(data).layout).routes
    over = [route for route in routes if route.turnouts]
    assert sorted(route.turnouts[0].lie for route in over) == ["normal", "normal", "reverse", "reverse"]
    assert all(len(route.conflicts_with) == 3 for route in over)
    assert "faces away" in refused(slip("single", ["a", "b"], ["b", "a"]))
    assert "from track 'a'" in refused(slip(None, ["a", "b"], ["b"]))


def test_a_connecting_track_may_be_left_out_if_there_is_one_way():
    data = example("terminus")
    data["services"][2]["route"] = ["U", "D"]
    assert ran(data) == ran(example("terminus"))


def test_a_track_joined_to_nothing_gets_a_note():
    data = example("junction")
    data["line"]["tracks"].append({"id": "spare", "from_km": 0, "to_km": 1})
    assert "Track 'spare' is joined to nothing, and no service uses it." in designed(data).notes


def changed(name, path, value):
    data = row = triangle() if name == "triangle" else example(name)
    for key in path[:-1]:
        row = row[key]
    row[path[-1]] = value
    return data


X3 = {"id": "X3", "from_track": "U", "from_km": 3, "to_track": "D", "to_km": 3.1}
FAULTS = [
    (
        changed("junction", ["line", "buffer_stops"], [{"track": "BU", "end": "from"}]),
        "joined twice",
        "P1",
        "BU",
    ),
    (changed("junction", ["line", "joints"], [joint("U", "to", "BD", "to")]), "joined twice", "P2", "BD"),
    (changed("junction", ["line", "turnouts", 0, "km"], 21), "turnouts[0]", "P1", "'U'"),
    (changed("junction", ["line", "crossings", 0, "other_km"], 9), "crossings[0]", "K", "BU"),
    (changed("junction", ["line", "turnouts", 0, "facing"], "down"), "faces away", "P1", "BU"),
    (changed("junction", ["line", "turnouts", 0, "branch"], "BX"), "turnouts[0].branch", "BX", "BU"),
    (
        changed("junction", ["services", 2, "route"], ["U", "BD"]),
        "no turnout, crossover or joint",
        "'U'",
        "BD",
    ),
    (changed("junction", ["scenarios", 5, "follower"], "from-branch"), "never meet", "from-branch", "[5]"),
    (changed("junction", ["scenarios", 3, "follower"], "from-branch"), "never meet", "to-branch", "[3]"),
    (changed("terminus", ["services", 0, "stops"], []), "through the buffer stop", "'U'", "ends: true"),
    (changed("terminus", ["services", 3, "stops", 0, "km"], 7.9), "through a buffer stop", "'S'", "stops[0]"),
    (changed("triangle", ["services", 0, "stops", 0, "km"], 1.1), "does not clear", "'Q'", "further"),
    (changed("triangle", ["services", 0, "stops", 0, "km"], 2.5), "off the route", "km 2.500", "stops[0]"),
]
TWO_WAYS = example("terminus")
TWO_WAYS["line"]["crossovers"].append(X3)
TWO_WAYS["services"][1]["route"] = ["U", "D"]


@pytest.mark.parametrize(
    ("data", "cause", "one", "other"), [*FAULTS, (TWO_WAYS, "more than one way", "X1", "X3")]
)
def test_bad_topology_names_the_objects_and_the_cause(data, cause, one, other, tmp_path, capsys):
    assert main(["design", saved(tmp_path, data)]) == 2
    message = capsys.readouterr().err
    assert all(words in message for words in ("case.yaml", cause, one, other)), message
