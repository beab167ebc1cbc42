"""Generated lines of any length."""

import random
from typing import Any

import yaml

from designer.files.examples import example_text

STATION_KM = 20


def long_line(stations: int, *, both_ways: bool = True) -> dict[str, Any]:
    """A track with a loop every 20 km, changing gradients and limits, and the Danish case's trains.

    Each direction has case A, case D, and case C at the end and at the start of every loop.
    """
    danish = yaml.safe_load(example_text("naestved-nykobing"))
    rng, length = random.Random(1), stations * STATION_KM
    centres = [STATION_KM * (i + 0.5) for i in range(stations)]
    services: list[dict[str, Any]] = []
    scenarios: list[dict[str, Any]] = []
    for way, sign in [("up", 1), ("down", -1)][: 1 + both_ways]:
        through, calling, freight = (f"{name}-{way}" for name in ("through", "calling", "freight"))
        loops = [track for i in range(stations)[::sign] for track in (f"L{i}", "main")]
        services += [
            {"id": through, "train": "ET", "direction": way, "route": ["main"]},
            {"id": calling, "train": "ET", "direction": way, "route": ["main"], "stops": _stops(centres, 0)},
            {
                "id": freight,
                "train": "EG",
                "direction": way,
                "route": ["main", *loops],
                "stops": _stops(centres, sign * 0.72),
            },
        ]
        pairs: list[tuple[str, str, str, int, str | None]] = [
            ("A", through, through, 150, None),
            ("D", calling, calling, 240, None),
        ]
        for i in range(stations):
            pairs += [("C_end", freight, through, 140, f"S{i}"), ("C_start", calling, freight, 95, f"S{i}")]
        scenarios += [
            {
                "id": f"{case}-{at}-{way}",
                "case": case,
                "leader": a,
                "follower": b,
                "headway_s": s,
                "station": at,
            }
            for case, a, b, s, at in pairs
        ]
    line = {
        "tracks": [{"id": "main", "from_km": 0, "to_km": length}]
        + [
            {"id": f"L{i}", "loop_of": "main", "from_km": km - 0.9, "to_km": km + 0.9, "max_kmh": 100}
            for i, km in enumerate(centres)
        ],
        "speed_limits": [{"from_km": 0, "to_km": length, "kmh": 200}]
        + [{"from_km": km + 6, "to_km": km + 7.5, "kmh": rng.choice([140, 160, 180])} for km in centres],
        "gradients": [
            {"from_km": km, "to_km": km + 1, "permille": rng.randint(-6, 6)} for km in range(length)
        ],
        "stations": [{"id": f"S{i}", "km": km} for i, km in enumerate(centres)],
    }
    shared = {key: danish[key] for key in ("signalling", "trains")}
    return {"line": line, "services": services, "scenarios": scenarios, **shared}


def _stops(centres: list[float], offset_km: float) -> list[dict[str, float]]:
    return [{"km": km + offset_km, "dwell_s": 60} for km in centres]
