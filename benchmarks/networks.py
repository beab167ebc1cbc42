"""Design speed and memory on networks: python -m benchmarks.networks [CHECKOUT]

CHECKOUT is a folder with another release, which then designs the Danish case in the same run.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from math import inf
from pathlib import Path
from typing import Any

import yaml

import designer
from benchmarks.measuring import DANISH, command, report
from designer.limits import ENVIRONMENT, Limits
from designer.placement.results import Method

REGION_KM = 20
LIMITS = "track_km=20000,tracks=5000,line_km=5000,scenarios=6000,services=5000,boards=50000"

Row = dict[str, Any]

_DANISH_S = """
import sys, time, designer
case = designer.load_case(sys.argv[1])
designer.design(case)
start = time.process_time()
for _ in range(5):
    designer.design(case)
print((time.process_time() - start) / 5)
"""


def span(low: float, high: float, **more: object) -> Row:
    return {"from_km": round(low, 3), "to_km": round(high, 3), **more}


def network(regions: int) -> Row:
    """A double track. Each region has 50 track km, 25 turnouts and 25 scenarios.

    It has two stations with loops and crossovers, a siding, and a flat junction to a terminus. Its trains
    start and end in it, and two more run the whole line.
    """
    danish, rng, length = yaml.safe_load(DANISH.read_text()), random.Random(1), regions * REGION_KM
    line: Row = {
        "tracks": [span(0, length, id=name) for name in "UD"],
        "speed_limits": [span(0, length, kmh=160)],
        "gradients": [span(km, km + 1, permille=rng.randint(-6, 6)) for km in range(length)],
        **{key: [] for key in ("turnouts", "crossovers", "crossings", "buffer_stops", "stations")},
    }
    services = [
        {"id": way, "train": "ET", "direction": way, "route": [on]}
        for way, on in (("up", "U"), ("down", "D"))
    ]
    scenarios: list[Row] = []
    for n in range(regions):
        _lay_region(line, f"R{n}", n * REGION_KM)
        _run_region(services, scenarios, f"R{n}", n * REGION_KM)
    for scenario, way in zip(scenarios, ("up", "down"), strict=False):
        scenario.clear()
        scenario |= {"id": way, "case": "A", "leader": way, "follower": way, "headway_s": 150}
    shared = {key: danish[key] for key in ("signalling", "trains")}
    return {"line": line, "services": services, "scenarios": scenarios, **shared}


def _lay_region(line: Row, name: str, km: float) -> None:
    def crossover(called: str, first: str, second: str, at: float) -> None:
        line["crossovers"].append(
            span(at, at + 0.15, id=name + called, from_track=first, to_track=second, max_kmh=60)
        )

    def branch(called: str, host: str, at: float, length: float, chainage: str) -> None:
        line["tracks"].append(span(0, length, id=name + called, chainage=name + chainage, max_kmh=80))
        toe = {"id": f"{name}{called}P", "track": host, "km": at, "facing": "up"}
        line["turnouts"].append(toe | {"branch": name + called, "branch_end": "from", "max_kmh": 60})
        line["buffer_stops"].append({"track": name + called, "end": "to"})

    for station, at in (("A", km + 3), ("B", km + 16)):
        line["stations"].append({"id": name + station, "km": at})
        line["tracks"] += [
            span(at - 0.7, at + 0.7, id=name + station + on, loop_of=on, max_kmh=80) for on in "UD"
        ]
        crossover(f"{station}x", "U", "D", at - 1.2)
        crossover(f"{station}y", "D", "U", at - 1)
    branch("out", "U", km + 9, 2, "branch")
    branch("in", "D", km + 9, 2, "branch")
    branch("siding", "U", km + 12, 0.6, "siding")
    crossing = {"track": "D", "km": km + 9.25, "other": f"{name}out", "other_km": 0.25, "fouling_m": 60}
    line["crossings"].append(crossing | {"id": f"{name}K"})
    crossover("Tx", f"{name}out", f"{name}in", 1.0)
    crossover("Ty", f"{name}in", f"{name}out", 1.2)
    crossover("z", "D", "U", km + 11.5)
    line["stations"].append({"id": f"{name}T", "km": 1.9, "chainage": f"{name}branch"})
    line["speed_limits"].append(span(km + 5, km + 6.5, kmh=120))


def _run_region(services: list[Row], scenarios: list[Row], name: str, km: float) -> None:
    def stop(track: str, at: float, kind: str | None = None) -> Row:
        return {"track": track, "km": round(at, 3), "dwell_s": 60, **({kind: True} if kind else {})}

    out, back, a, b = f"{name}out", f"{name}in", km + 3, km + 16
    plans = {
        "up": ("up", ["U"], [stop("U", a, "starts"), stop("U", b, "ends")]),
        "down": ("down", ["D"], [stop("D", b, "starts"), stop("D", a, "ends")]),
        "loop-up": (
            "up",
            [f"{name}AU", "U", f"{name}BU"],
            [stop(f"{name}AU", a, "starts"), stop(f"{name}BU", b, "ends")],
        ),
        "loop-down": (
            "down",
            [f"{name}BD", "D", f"{name}AD"],
            [stop(f"{name}BD", b, "starts"), stop(f"{name}AD", a, "ends")],
        ),
        "out": ("up", ["U", out], [stop("U", a, "starts"), stop(out, 1.9, "ends")]),
        "back": ("down", [out, f"{name}Ty", back, "D"], [stop(out, 1.55, "starts"), stop("D", a, "ends")]),
        "turning": (
            "up",
            ["U", f"{name}By", "D"],
            [stop("U", a, "starts"), stop("U", b, "reverses"), stop("D", a, "ends")],
        ),
    }
    services += [
        {"id": name + key, "train": "ET", "direction": way, "route": route, "stops": stops}
        for key, (way, route, stops) in plans.items()
    ]
    rows: list[tuple[str, str, str, int, Row]] = [
        ("D", key, key, 420 if key in ("turning", "out") else 240, {}) for key in plans
    ]
    meetings = {
        "K": [("out", "down"), ("out", "loop-down"), ("out", "turning")],
        "outP": [("out", "up"), ("out", "loop-up")],
        "inP": [("back", "down"), ("back", "loop-down")],
    }
    for element, pairs in meetings.items():
        both_orders = [*pairs, *((second, first) for first, second in pairs)]
        rows += [
            ("junction", first, second, 240, {"element": name + element}) for first, second in both_orders
        ]
    rows += [
        ("reoccupation", "back", "out", 300, {"station": f"{name}T"}),
        ("reoccupation", "turning", "up", 400, {"station": f"{name}B"}),
        ("junction", "loop-up", "up", 200, {"element": f"{name}BU"}),
        ("junction", "down", "turning", 200, {"element": f"{name}By"}),
    ]
    scenarios += [
        {
            "id": f"{name}-{i}",
            "case": case,
            "leader": name + first,
            "follower": name + second,
            "headway_s": s,
            **at,
        }
        for i, (case, first, second, s, at) in enumerate(rows)
    ]


def least_times(cases: list[designer.Case], method: Method, rounds: int) -> list[float]:
    """Processor time, in turns, so that a slow spell of the machine does not fall on one size alone."""
    least = [inf] * len(cases)
    for i in [*range(len(cases))] * rounds:
        start = time.process_time()
        designer.design(cases[i], method=method)
        least[i] = min(least[i], time.process_time() - start)
    return least


def row(case: designer.Case, path: Path, exact_s: float, backward_s: float) -> list[object]:
    line, start = case.line, time.perf_counter()
    megabytes = command("design", path, "-o", saved := path.with_name("result.json"))
    command_s, result = time.perf_counter() - start, json.loads(saved.read_text("utf-8"))
    turnouts = len(line.turnouts) + 2 * (len(line.crossovers) + sum(bool(t.loop_of) for t in line.tracks))
    return [
        f"{sum(track.to_km - track.from_km for track in line.all_tracks().values()):,.0f}",
        f"{turnouts:,}",
        f"{len(case.scenarios):,}",
        f"{exact_s:.2f} s",
        f"{command_s:.1f} s",
        f"{megabytes:.0f} MB",
        f"{result['cost']:,g} (bound {result['lower_bound']:,g})",
        f"{backward_s:.2f} s",
    ]


def beside(checkout: Path) -> None:
    """In turns, so that both meet the same load on the machine."""
    here, times = Path(__file__).parents[1], dict[Path, list[float]]()
    for folder in 7 * [checkout, here]:
        arguments, environment = [sys.executable, "-c", _DANISH_S, str(DANISH)], {"PYTHONPATH": str(folder)}
        done = subprocess.run(
            arguments, cwd=folder, env=os.environ | environment, capture_output=True, check=True
        )
        times.setdefault(folder, []).append(float(done.stdout))
    then, now = (statistics.median(times[folder]) for folder in (checkout, here))
    print(f"The Danish case takes {now:.3f} s, against {then:.3f} s: {now / then:.2f} times as long.")


def main() -> None:
    os.environ[ENVIRONMENT] = LIMITS
    with tempfile.TemporaryDirectory() as folder, designer.within(Limits().changed([LIMITS])):
        paths = {regions: Path(folder) / f"{regions}.json" for regions in (2, 20, 200)}
        for regions, path in paths.items():
            path.write_text(json.dumps(network(regions)))
        cases = [designer.load_case(path) for path in paths.values()]
        times, backward = least_times(cases, "exact", 4), least_times(cases, "backward", 1)
        rows = list(map(row, cases, paths.values(), times, backward))
    report(
        [
            "Track km",
            "Turnouts",
            "Scenarios",
            "In process",
            "Command",
            "Peak memory",
            "Cost",
            "Backward pass",
        ],
        rows,
    )
    print(
        f"Ten times the network takes {times[1] / times[0]:.1f} and then "
        f"{times[2] / times[1]:.1f} times as long."
    )
    if sys.argv[1:]:
        beside(Path(sys.argv[1]).resolve())


if __name__ == "__main__":
    main()
