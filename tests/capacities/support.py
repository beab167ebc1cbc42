import random

import designer
from tests.checks.support import boards
from tests.support import example

V = 200 / 3.6


def assessed(data, layout=None, **options):
    case = designer.parse_case(data)
    layout = designer.design(case).layout if layout is None else designer.Layout.model_validate(layout)
    return designer.capacity(case, layout, **options)


def even_blocks(metres):
    """On plain.yaml; the last block is shorter."""
    return {"boards": boards(*(at / 1000 for at in range(0, 19_900, metres)), 19.9)}


def with_timetable(data, period_s, *departures):
    return data | {
        "timetable": {"period_s": period_s, "departures": [{"service": s, "at_s": t} for s, t in departures]}
    }


def overtaking_timetable(seed):
    """On loop.yaml: freight trains that a passenger train passes in the loop, among others, at any phase."""
    rng, data, departures, now = random.Random(seed), example("loop"), [], 0
    data["services"][2]["stops"][0]["min_dwell_s"] = rng.choice([300, 30])
    for kind in rng.sample(
        ["passed", rng.choice(["passed", "through"]), "calling", "freight"], rng.randint(2, 4)
    ):
        if kind == "passed":
            departures += [("freight", now), ("through", now + rng.randint(380, 600))]
            now += rng.randint(1000, 1400)
        else:
            departures.append((kind, now))
            now += {"through": 100, "calling": 300, "freight": 1000}[kind] + rng.randint(0, 300)
    phase = rng.randint(0, now)
    return with_timetable(
        data, now, *rng.sample([(s, (t + phase) % now) for s, t in departures], len(departures))
    )
