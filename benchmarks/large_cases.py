"""Inputs at the corners of the limits, under a cap of 4 GB: python -m benchmarks.large_cases [NAME ...]

Each command must give a result, or a refusal that names a limit. Linux only. All take about twenty minutes.
"""

import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.measuring import report

CAP_BYTES = 4_000_000 * 1024
"""Of address space, as `ulimit -v 4000000` sets it."""
Data = dict[str, Any]
_LATE = {"distribution": "weibull", "shape": 0.85, "scale": 70}


def _train(name: str, length_m: float = 200, kmh: float = 160) -> Data:
    braking = {"model": "simple", "deceleration_ms2": 0.7, "permitted_delay_s": 8, "indication_delay_s": 5}
    figures = {"length_m": length_m, "max_kmh": kmh, "acceleration_ms2": 0.5, "service_braking_ms2": 0.5}
    return {"id": name, **figures, "braking": braking}


def _service(name: str, train: str = "T", direction: str = "up", track: str = "m") -> Data:
    return {"id": name, "train": train, "direction": direction, "route": [track]}


def _scenario(name: str, service: str, headway_s: float, **more: Any) -> Data:
    return {"id": name, "case": "A", "leader": service, "follower": service, "headway_s": headway_s} | more


def plain(km: float, headway_s: float = 120, kmh: float = 140, **changes: Any) -> Data:
    """One track, one train and one requirement, but for the changes."""
    line = {
        "tracks": [{"id": "m", "from_km": 0, "to_km": km}],
        "speed_limits": [{"from_km": 0, "to_km": km, "kmh": kmh}],
    }
    rows = {
        "trains": [_train("T")],
        "services": [_service("s")],
        "scenarios": [_scenario("A", "s", headway_s)],
    }
    return {"format": 1, "name": "large", "line": line, **rows} | changes


def many_scenarios(km: float, count: int) -> Data:
    """They differ in their headway and their release time."""
    rows = [_scenario(f"A{i}", "s", round(120 + i / 10, 1), extra_release_s=i / 100) for i in range(count)]
    return plain(km, scenarios=rows)


def _unlike_scenarios(km: float, count: int, headway_s: float = 120, kmh: float = 140) -> Data:
    """No two need authority at the same place."""
    rows = [_scenario(f"A{i}", "s", headway_s + i / 10, ma_margin_m=i / 2) for i in range(count)]
    return plain(km, kmh=kmh, scenarios=rows)


def _many_trains(km: float, trains: int, services: int) -> Data:
    return plain(
        km,
        trains=[_train(f"T{i}", 200 + i, 139 - i / 50) for i in range(trains)],
        services=[
            _service(f"s{i}", f"T{i % trains}") | {"supplement_percent": i // trains / 4}
            for i in range(services)
        ],
        scenarios=[_scenario(f"A{i}", f"s{i}", 150 + i / 10) for i in range(services)],
    )


def _all_tracks(km: float, count: int) -> Data:
    """Each is run both ways."""
    ways = [(f"t{i}", direction) for i in range(count) for direction in ("up", "down")]
    data = plain(
        km,
        services=[_service(track + way, "T", way, track) for track, way in ways],
        scenarios=[_scenario(track + way, track + way, 120 + 10 * (way == "up")) for track, way in ways],
    )
    data["line"]["tracks"] = [{"id": f"t{i}", "from_km": 0, "to_km": km} for i in range(count)]
    return data


def _with_timetable(data: Data, count: int, period_s: float) -> Data:
    services = [service["id"] for service in data["services"]]
    departures = [
        {"service": services[i % len(services)], "at_s": i * period_s / count} for i in range(count)
    ]
    late = [{"train": train["id"], "entry_delay_s": _LATE} for train in data["trains"]]
    return data | {"timetable": {"period_s": period_s, "departures": departures}, "disturbances": late}


def _short_blocks(trains: int) -> Data:
    return _with_timetable(plain(2000, 65, rules={"min_block_m": 50, "max_block_m": 110}), trains, 3600)


def _many_stations(count: int) -> Data:
    data, places = plain(2 * count + 2), {f"S{i}": 2 * i + 2 for i in range(count)}
    data["line"]["stations"] = [
        {"id": name, "km": km, "platforms": [{"track": "m", "from_km": km - 0.2, "to_km": km}]}
        for name, km in places.items()
    ]
    data["services"][0]["stops"] = [{"station": name, "dwell_s": 30} for name in places]
    data["scenarios"] = [_scenario("A", "s", 200, case="D")]
    return _with_timetable(data, 6, 3600)


THINNED, WHOLE = "tradeoff --exact-only --max-points 10", "tradeoff --exact-only --json"
SIMULATE = "simulate --runs 1"
CASES: dict[str, tuple[str, Data, tuple[str, ...]]] = {
    "scenarios": ("149 scenarios over 2,000 km", many_scenarios(2000, 149), ("check", THINNED)),
    "trains": ("149 unlike trains over 2,000 km", _many_trains(2000, 149, 149), ("check",)),
    "unlike": ("2,000 unlike scenarios over 149 km", _unlike_scenarios(149, 2000), (THINNED,)),
    "slow": ("100 unlike scenarios on a run of 200 hours", _unlike_scenarios(1990, 100, 900, 10), ()),
    "services": (
        "1,000 services of 200 trains over 299 km",
        _with_timetable(_many_trains(299, 200, 1000), 1000, 1_000_000),
        ("design --for-timetable", "capacity", SIMULATE),
    ),
    "tracks": ("Four tracks of 2,500 km, run both ways", _all_tracks(2500, 4), ("check",)),
    "stations": ("1,000 stations", _many_stations(1000), ("check", "capacity", SIMULATE)),
    "departures": (
        "5,000 departures over 100 km",
        _with_timetable(plain(100), 5000, 1_000_000),
        ("design --for-timetable", "capacity", SIMULATE),
    ),
    "blocks": (
        "Blocks of 110 m over 2,000 km, 7 trains an hour",
        _short_blocks(7),
        ("check", "capacity", SIMULATE),
    ),
    "dense": ("The same with 20 trains an hour", _short_blocks(20), (SIMULATE,)),
    "front": ("A whole front of nearly 2,000,000 boards", plain(398), (WHOLE,)),
    "long-front": ("A whole front over 2,500 km", plain(2500), (WHOLE,)),
}
"""What each is, and its commands after `design`."""


def _capped(command: str, *files: Path) -> tuple[str, float, float]:
    """How it ended, its processor time, and its peak memory in MB."""
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(
            [sys.executable, "-m", "designer", *command.split(), *files],
            stdout=subprocess.DEVNULL,
            stderr=errors,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        said = " ".join(errors.read().split())
    if limit := re.search(r"over the limit (\w+)", said):
        ending = f"Refused: `{limit[1]}`"
    elif process.returncode in (0, 1) and "Traceback" not in said:
        ending = "A result"
    else:
        ending = f"FAILED ({process.returncode}): {said[-300:]}"
    return ending, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        case, layout = Path(folder) / "case.json", Path(folder) / "layout.json"
        for what, data, commands in (CASES[name] for name in sys.argv[1:] or CASES):
            case.write_text(json.dumps(data))
            layout.unlink(missing_ok=True)
            for command in ("design", *commands):
                takes_layout = command.split()[0] in ("check", "capacity", "simulate")
                ending, seconds, megabytes = (
                    _capped("design -o", layout, case)
                    if command == "design"
                    else _capped(command, case, *[layout] * takes_layout)
                )
                first = what if command == "design" else ""
                rows.append([first, f"`{command}`", ending, f"{seconds:.0f} s", f"{megabytes:,.0f} MB"])
                print(*rows[-1], file=sys.stderr)
    report(["Input", "Command", "Ends with", "Time", "Peak memory"], rows)
    sys.exit(any("FAILED" in row[2] for row in rows))


if __name__ == "__main__":
    main()
