"""Seeded toy lines, short enough to search exhaustively, on which the minimum lengths bite."""

from itertools import count, islice, pairwise
from math import inf
from random import Random

from designer import parse_case
from tests.reference.cases import span
from tests.reference.exhaustive import Exhaustive
from tests.reference.rules import closed_spans, fixed_equipment, length


def small_case(seed, *, two_way, tight=False, size_m=(150, 360)):
    """A case as plain data. With `tight`, its targets are often out of reach or in conflict."""
    rng = Random(seed)
    while True:
        data = _draw(rng, two_way, tight, rng.randint(*size_m))
        if _fixed_equipment_fits(parse_case(data)):
            return data | {"name": f"Small case {seed}"}


def solvable_cases(number, **options):
    """The first seeds that need boards and whose targets can be met: each problem, and its least cost."""
    problems = (Exhaustive(parse_case(small_case(seed, **options))) for seed in count())
    solved = ((problem, problem.least_cost(problem.required)) for problem in problems)
    return islice(((problem, cost) for problem, cost in solved if problem.fixed_cost < cost < inf), number)


def _draw(rng, two_way, tight, size):
    block = rng.randint(22, 48)
    directions = ["up", "down"] if two_way else [rng.choice(["up", "down"])]
    overlap = rng.choice([0, 0, 3, 5, 2.5, 7.5, 4.3])
    rules = {
        "overlap_m": overlap,
        "fouling_m": 24,
        "min_block_m": round(block * rng.uniform(0.5, 0.92)) + rng.choice([0, 0, 0.5]),
        "min_section_m": round(block * rng.uniform(0.1, 0.5)) + rng.choice([0, 0, 0.4]),
        "max_block_m": rng.choice([None, None, None, round(block * rng.uniform(1.2, 2))]),
        "no_board_zones": [
            span(low := rng.randint(0, size), low + rng.randint(2, block // 2))
            for _ in range(rng.randint(0, 6))
        ],
        "fixed_boards": [
            {
                "track": "main",
                "direction": rng.choice(["up", "down"]),
                "km": rng.randint(30, size - 30) / 1000,
            }
            for _ in range(rng.choice([0, 0, 1, 2, 3]))
        ],
    }
    tracks, routes = [span(0, size, id="main")], [["main"]]
    if size > 300 and rng.random() < 0.3:
        toe = rng.randint(60, size - 230)
        tracks.append(span(toe, toe + rng.randint(140, 170), id="loop", loop_of="main", max_kmh=36))
        routes.append(["main", "loop", "main"])

    services, scenarios = [], []
    for direction in directions:
        for route in routes:
            name = f"{direction}-{len(route)}"
            services.append({"id": name, "train": "toy", "direction": direction, "route": route})
            # Each direction has its own block length, and windows ask for shorter blocks here and there.
            usual = block * rng.uniform(1, 1.7)
            lows = [rng.randint(10, size - 40)]
            lows += [min(lows[0] + rng.randint(8, 2 * block), size - 30), rng.randint(10, size - 40)]
            windows = [span(low, low + rng.randint(1, block)) for low in lows[: rng.randint(2 * tight, 3)]]
            for window in [{}, *windows]:
                shortest = rules["min_block_m"] + rng.uniform(0, 12) if tight else block + rng.random()
                metres = shortest if window else usual
                # At 10 m/s: route setting and release, then braking, the block, the overlap and the train.
                headway = 3 + (25 + metres + overlap + 10) / 10
                scenario = {"case": "A", "leader": name, "follower": name, "headway_s": headway}
                scenarios.append({"id": f"s{len(scenarios)}", **scenario, **window})

    slow = [
        span(low := rng.randint(0, size - 20), low + 20, kmh=rng.choice([30, 33]))
        for _ in range(rng.randint(0, 1))
    ]
    board, counter = rng.choice([(1, 1), (1, 1), (3, 1), (1, 4), (2.5, 1.5), (0, 1), (1, 0)])
    braking = {"model": "simple", "deceleration_ms2": 2.5, "permitted_delay_s": 0.5, "indication_delay_s": 0}
    return {
        "line": {
            "tracks": tracks,
            "speed_limits": [span(0, size, kmh=36), *slow],
            "gradients": [span(low := rng.randint(0, size - 1), low + 80, permille=rng.randint(-40, 40))],
        },
        "signalling": {
            "route_setting_s": 2,
            "route_setting_points_s": rng.choice([1.5, 2.3]),
            "release_s": 1,
        },
        "rules": rules,
        "costs": {"marker_board": board, "axle_counter": counter},
        "trains": [
            {
                "id": "toy",
                "length_m": 10,
                "max_kmh": 36,
                "acceleration_ms2": 1,
                "service_braking_ms2": 1,
                "braking": braking,
            }
        ],
        "services": services,
        "scenarios": scenarios,
    }


def _fixed_equipment_fits(case):
    boards, counters = fixed_equipment(case)
    crowded = any(
        low[0] == high[0] and high[1] - low[1] < length(case.rules.min_section_m)
        for low, high in pairwise(sorted(counters))
    )
    return not crowded and not any(
        why == "turnout" and low < at < high
        for track, direction, at in boards
        for low, high, why in closed_spans(case, track, direction)
    )
