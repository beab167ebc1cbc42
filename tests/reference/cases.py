"""Seeded, valid cases of realistic size, as plain data. Everything in them lies on whole metres."""

from random import Random

MODELS = ("simple", "lambda", "gamma")
HEADWAY_CASES = ("A", "B_start", "B_end", "C_start", "C_end", "D")


def span(low, high, **more):
    return {"from_km": low / 1000, "to_km": high / 1000, **more}


def random_case(
    seed,
    *,
    models=MODELS,
    directions=None,
    cases=HEADWAY_CASES,
    gradients=True,
    speed_changes=True,
    stops=True,
    supplements=True,
    loops=True,
    platforms=True,
    zones=True,
    fixed_boards=True,
    windows=True,
    departures=True,
    margins=True,
):
    """A single track of 7 to 10 km with a halt and a loop.

    A switch that is on lets its feature appear; off, it never does. Cases B and D need `stops`, and C needs
    `loops` too. `directions` is a tuple, or None to leave it to the seed. `windows` gives `from_km` and
    `to_km`, `departures` gives `measure: departure`, and `margins` varies `ma_margin_m` and
    `extra_release_s`. Some targets are out of reach, on purpose.
    """
    rng = Random(seed)
    directions = directions or rng.choice([("up",), ("down",), ("up", "down")])
    start = rng.choice([0, 0, 12_345, -3000])
    end = start + rng.randint(7000, 10_000)
    # The halt lies in one half and the loop in the other, so their fixed equipment never clashes.
    halt, centre = start + rng.randint(1700, 2200), end - rng.randint(1700, 2200)
    if rng.random() < 0.5:
        halt, centre = start + end - halt, start + end - centre
    loop = (centre - rng.randint(600, 900), centre + rng.randint(600, 900)) if loops else None

    line = _line(rng, start, end, gradients, speed_changes)
    line["stations"] = [{"id": "Ha", "km": halt / 1000}, {"id": "Lo", "km": centre / 1000}]
    rules = _rules(rng)
    if loop:
        line["tracks"].append(span(*loop, id="loop", loop_of="main", max_kmh=rng.choice([40, 60, 80])))
    if platforms and rng.random() < 0.6:
        line["stations"][0]["platforms"] = [span(halt - 150, halt + 150, track="main")]
        if rng.random() < 0.6:
            rules["exit_board_m"] = rng.choice([0, 20, 120])
    if zones:
        lows = [rng.randint(start, end - 700) for _ in range(rng.randint(0, 3))]
        rules["no_board_zones"] = [span(low, low + rng.randint(50, 700), reason="tunnel") for low in lows]
    if fixed_boards and rng.random() < 0.4:
        km = (halt + rng.choice([-1, 1]) * rng.randint(450, 900)) / 1000
        rules["fixed_boards"] = [{"track": "main", "direction": rng.choice(directions), "km": km}]

    services, scenarios = [], []
    for direction in directions:
        own = _services(rng, direction, halt, loop, rules, stops)
        for service in own.values():
            service["supplement_percent"] = rng.choice([0, 0, 3, 10]) if supplements else 0
        services += own.values()
        possible = [row for row in _pairs(rng, direction, own, start, end, loop) if row["case"] in cases]
        for scenario in rng.sample(possible, min(len(possible), rng.randint(2, 4))):
            scenario["curve"] = rng.choice(["indication", "permitted"])
            scenario["tolerance_s"] = rng.choice([0, 15])
            if margins and rng.random() < 0.4:
                scenario.update(ma_margin_m=rng.choice([0, 40, 150]), extra_release_s=rng.choice([0, 5]))
            elif not margins:
                scenario["ma_margin_m"] = 0
            if windows and scenario["case"][0] != "C" and rng.random() < 0.3:
                low = rng.randint(start, end - 3000)
                scenario.update(span(low, low + rng.randint(500, 3000)))
            if departures and scenario["case"] == "C_start" and rng.random() < 0.5:
                scenario.update(measure="departure", headway_s=scenario["headway_s"] - 35)
            scenarios.append(scenario)
    return {
        "name": f"Random case {seed}",
        "line": line,
        "signalling": _signalling(rng),
        "rules": rules,
        "costs": {"marker_board": rng.choice([1, 1, 3]), "axle_counter": rng.choice([1, 1, 2])},
        "trains": [_train(rng, "fast", rng.choice(models)), _train(rng, "slow", rng.choice(models))],
        "services": services,
        "scenarios": scenarios,
    }


def _line(rng, start, end, gradients, speed_changes):
    line = {
        "tracks": [span(start, end, id="main")],
        "speed_limits": [span(start, end, kmh=rng.choice([100, 120, 160]))],
    }
    for _ in range(rng.randint(0, 3) if speed_changes else 0):
        low = rng.randint(start - 300, end - 300)
        only = rng.choice([{}, {}, {"track": "main"}, {"direction": "up"}, {"direction": "down"}])
        limit = span(max(low, start), min(low + rng.randint(350, 1500), end), kmh=rng.choice([50, 70, 90]))
        line["speed_limits"].append(limit | only)
    if gradients:
        cuts = [start, *sorted(rng.sample(range(start + 1, end), rng.randint(1, 6))), end]
        line["gradients"] = [
            span(cuts[i], cuts[i + 1], permille=rng.randint(-120, 120) / 10)
            for i in range(len(cuts) - 1)
            if rng.random() < 0.8
        ]
    return line


def _rules(rng):
    return {
        "overlap_m": rng.choice([50, 50, 0, 25, 100]),
        "fouling_m": rng.choice([100, 60]),
        "min_block_m": rng.choice([200, 200, 120, 400]),
        "min_section_m": rng.choice([30, 30, 50]),
        "max_block_m": rng.choice([None, None, 2500]),
    }


def _signalling(rng):
    return {
        "route_setting_s": rng.choice([8, 5]),
        "route_setting_points_s": rng.choice([15, 22]),
        "release_s": rng.choice([4, 2]),
        "departure_clear_m": rng.choice([100, 0, 250]),
        "position_error_m": rng.choice([30, 0, 60]),
        "specification": rng.choice(["3.4.0", "3.6.0"]),
        "national_values": {
            "q_nvsbtsmperm": rng.random() < 0.7,
            "q_nvinhsmicperm": rng.random() < 0.3,
            "v_nvrel_kmh": rng.choice([40, 20]),
            "m_nvavadh": rng.choice([0, 0.5]),
            "kv_int_passenger": rng.choice([0.7, [[0, 0.9], [90, 0.75]]]),
        },
    }


def _train(rng, name, model):
    fast = name == "fast"
    train = {
        "id": name,
        "length_m": rng.randint(80, 300) if fast else rng.randint(250, 700),
        "max_kmh": rng.choice([140, 160] if fast else [80, 100]),
        "service_braking_ms2": rng.choice([0.5, 0.8] if fast else [0.3, 0.45]),
    }
    pull = rng.choice([0.5, 0.9] if fast else [0.22, 0.35])
    forces = {
        "mass_t": 400,
        "rotating_mass_percent": rng.choice([4, 9]),
        "tractive_effort": [[0, 440 * pull], [40, 440 * pull], [80, 230 * pull], [160, 120 * pull]],
        "resistance": {"a_n": 4000, "b_n_per_kmh": 20, "c_n_per_kmh2": 0.6},
    }
    table = [[0, pull], [50, pull], [160, pull / 4]]
    train |= rng.choice([{"acceleration_ms2": pull}, {"acceleration_ms2": table}, forces])

    if model == "simple":
        braking = {
            "deceleration_ms2": rng.choice([0.7, 0.9] if fast else [0.45, 0.6]),
            "permitted_delay_s": rng.randint(2, 12),
            "indication_delay_s": rng.randint(0, 9),
        }
    elif model == "lambda":
        braking = {
            "percentage": rng.randint(135, 200) if fast else rng.randint(80, 120),
            "position": "passenger_P" if fast else rng.choice(["freight_P", "freight_G"]),
        }
    else:
        braking = {
            "emergency_ms2": [[0, 1.2], [70, 1.05], [130, 0.9]],
            "service_ms2": [[0, rng.choice([0.55, 0.9])], [100, 0.6]],
            "emergency_build_up_s": rng.choice([1.5, 4]),
            "service_build_up_s": rng.choice([2, 7]),
            "kdry": [[0, 0.85], [70, 0.8]],
            "kwet": rng.choice([0.85, 1]),
        }
    if model != "simple":
        braking["service_brake_interface"] = rng.random() < 0.7
        braking["traction_cut_off_interface"] = rng.random() < 0.3
        braking["traction_cut_off_s"] = rng.choice([1, 1, 3])
    return train | {"braking": {"model": model, **braking}}


def _services(rng, direction, halt, loop, rules, stops):
    sign = 1 if direction == "up" else -1

    def service(name, train, route, *places):
        halts = [{"km": at / 1000, "dwell_s": rng.choice([0, 30, 60])} for at in places]
        return {
            "id": f"{name}-{direction}",
            "train": train,
            "direction": direction,
            "route": route,
            "stops": halts,
        }

    found = {"through": service("through", "fast", ["main"])}
    if stops:
        found["stopping"] = service("stopping", rng.choice(["fast", "slow"]), ["main"], halt + sign * 140)
    if stops and loop:
        exit_board = loop[sign > 0] - sign * (rules["fouling_m"] + rules["overlap_m"])
        stand = exit_board - sign * rng.choice([5, 30, 120])
        found["looped"] = service("looped", "slow", ["main", "loop", "main"], stand)
    return found


def _pairs(rng, direction, services, start, end, loop):
    way = 1 if direction == "up" else -1
    first, last = (start, end)[::way]
    rows = [("A", "through", "through", None, 85, 150)]
    if "stopping" in services:
        rows += [
            ("B_start", "through", "stopping", first, 80, 150),
            ("B_end", "stopping", "through", last, 85, 160),
            ("D", "stopping", "stopping", None, 170, 290),
        ]
    if "looped" in services:
        entry, leaving = loop[::way]
        rows += [
            ("C_end", "looped", "through", entry, 110, 190),
            ("C_start", "through", "looped", leaving, 60, 130),
        ]
    return [
        {
            "id": f"{case}-{direction}",
            "case": case,
            "leader": services[leader]["id"],
            "follower": services[follower]["id"],
            "headway_s": rng.randint(low, high),
            **({} if at is None else {"at_km": at / 1000}),
        }
        for case, leader, follower, at, low, high in rows
    ]
