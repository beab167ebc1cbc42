"""Bad input exits 2 and names the file, the line, the field and the cause."""

import json
import re

import pytest

from designer.cli import main
from tests.support import example, saved

LAMBDA = {"model": "lambda", "percentage": 100, "position": "passenger_P"}
SECOND_TRACK = {"id": "other", "from_km": 0, "to_km": 26}


def slope(permille):
    return [{"from_km": 5, "to_km": 13, "permille": permille}]


def board(km, track="main"):
    return {"fixed_boards": [{"track": track, "direction": "up", "km": km}]}


# Changes to loop.yaml, the field that is blamed, and a part of the cause.
FAULTS = [
    ({"trains.0.lenght_m": 3}, "trains[0].lenght_m", "did you mean 'length_m'"),
    ({"trains.0.braking.deceleration": 3}, "trains[0].braking.deceleration", "'deceleration_ms2'"),
    ({"trains.0.braking.model": "lamda"}, "trains[0].braking", "did you mean 'lambda'"),
    ({"senarios": []}, "senarios", "did you mean 'scenarios'"),
    ({"format": 2}, "format", "reads format 1"),
    ({"services.0.train": "EX"}, "services[0].train", "unknown train 'EX'"),
    ({"services.0.route": ["mian"]}, "services[0].route[0]", "did you mean 'main'"),
    ({"scenarios.0.leader": "thru"}, "scenarios[0].leader", "unknown service"),
    ({"services.1.id": "through"}, "services[1].id", "already a service"),
    ({"trains.0.length_m": float("nan")}, "trains[0].length_m", "NaN"),
    ({"trains.0.acceleration_ms2": "nan"}, "trains[0].acceleration_ms2", "NaN"),
    ({"trains.0.max_kmh": float("inf")}, "trains[0].max_kmh", "number"),
    ({"trains.0.max_kmh": True}, "trains[0].max_kmh", "should be a number"),
    ({"trains.0.mass_t": 400}, "trains[0]", "not both"),
    ({"line.speed_limits.0.to_km": 25}, "line.speed_limits", "gap.* from km 25.000 to km 26.000"),
    ({"line.speed_limits.0.direction": "down"}, "line.speed_limits", "gap.* direction up"),
    ({"line.tracks.0.to_km": 0}, "line.tracks[0]", "zero length"),
    ({"line.tracks.1.to_km": 14.2}, "line.tracks[1]", "at least 250 m"),
    ({"line.tracks.1.to_km": 27}, "line.tracks[1]", "must lie inside"),
    ({"line.gradients": slope(1) * 2}, "line.gradients[1]", "overlaps"),
    ({"services.1.stops.0.km": 27}, "services[1].stops[0]", "off the route"),
    ({"services.2.stops.0.km": 15.05}, "services[2].stops[0]", "fouling counter at km 14.100"),
    ({"services.2.stops.0.km": 15.36}, "services[2].stops[0]", "exit board at km 15.350"),
    ({"services.2.route": ["loop", "main"]}, "services[2].route[0]", r"write \[main, loop, main\]"),
    ({"services.2.route": ["main", "loop"] * 2 + ["main"]}, "services[2].route[3]", "already passed"),
    ({"line.gradients": slope(35)}, "services[2]", "'EG' stalls at km 8"),
    ({"line.gradients": slope(-50)}, "services[2]", "'EG' cannot hold the descent at km 5.000"),
    ({"line.gradients": slope(-60), "trains.0.braking": LAMBDA}, "services[0]", "cannot hold the descent"),
    ({"trains.1.braking": LAMBDA}, "trains[1].length_m", "conversion model"),
    ({"trains.0.braking": LAMBDA | {"percentage": 20}}, "trains[0].braking.percentage", "conversion model"),
    ({"trains.0.braking": LAMBDA, "trains.0.max_kmh": 250}, "trains[0].max_kmh", "conversion model"),
    ({"line.tracks.2": SECOND_TRACK, "services.0.route": ["other"]}, "scenarios[1]", "share no track"),
    (
        {"line.tracks.2": SECOND_TRACK, "services.0.route": ["main", "other"]},
        "services[0].route[1]",
        "no turnout",
    ),
    ({"services.0.direction": "down"}, "scenarios[1]", "opposite directions"),
    ({"scenarios.0.leader": "calling"}, "scenarios[0].case", "same run twice"),
    ({"scenarios.0.leader": "calling", "scenarios.0.follower": "calling"}, "scenarios[0].case", "is case D"),
    ({"scenarios.0.case": "D"}, "scenarios[0].case", "is case A"),
    ({"scenarios.1.case": "B_start"}, "scenarios[1].case", "follower 'through' must stop"),
    ({"scenarios.1.leader": "calling"}, "scenarios[1].case", "must turn into a loop"),
    ({"scenarios.1.at_km": 20}, "scenarios[1].case", "must turn into a loop"),
    ({"scenarios.2.follower": "through"}, "scenarios[2].case", "must leave a loop"),
    ({"scenarios.1.at_km": None}, "scenarios[1]", "needs at_km or station"),
    ({"scenarios.1.at_km": 30}, "scenarios[1].at_km", "off the route"),
    ({"scenarios.1.from_km": 20}, "scenarios[1]", "no block"),
    ({"scenarios.1.measure": "departure"}, "scenarios[1].measure", "no stop"),
    ({"rules": board(14.02)}, "rules.fixed_boards[0]", "between the board of the turnout"),
    ({"rules": board(0.01)}, "rules.fixed_boards[0]", "10 m apart"),
    ({"rules": board(3, "loop")}, "rules.fixed_boards[0].km", "off track"),
    ({"rules": {"board_name": "M-{station.__class__}"}}, "rules.board_name", "a pattern can use"),
    ({"rules": {"board_name": "M-{station}"}}, "rules.board_name", "needs {serial}"),
    (
        {"rules": {"max_block_m": 900, "no_board_zones": [{"from_km": 3, "to_km": 4}]}},
        "rules.max_block_m",
        "between km 3.000 and km 4.000",
    ),
    ({"costs": {"marker_board": 0, "axle_counter": 0}}, "costs", "nothing to minimise"),
]


def changed(data, changes):
    for path, value in changes.items():
        *parents, last = (int(part) if part.isdigit() else part for part in path.split("."))
        node = data
        for part in parents:
            node = node[part]
        if isinstance(node, list):
            node[last : last + 1] = [value]
        else:
            node[last] = value
    return data


@pytest.mark.parametrize(("changes", "field", "cause"), FAULTS, ids=[cause for *_, cause in FAULTS])
def test_refused(changes, field, cause, tmp_path, capsys):
    path = saved(tmp_path, changed(example("loop"), changes))
    assert main(["design", path, "--json"]) == 2
    out, err = capsys.readouterr()
    assert re.search(rf"{re.escape(path)}:\d+: {re.escape(field)}: .*{cause}", err), err
    assert field in [error["field"] for error in json.loads(out)["errors"]]


def test_all_faults_of_a_file_come_at_once(tmp_path, capsys):
    data = changed(example("loop"), {"trains.0.length_m": -1, "trains.1.max_kmh": "fast", "nmae": "x"})
    assert main(["run", saved(tmp_path, data)]) == 2
    assert capsys.readouterr().err.count("error: ") == 3
