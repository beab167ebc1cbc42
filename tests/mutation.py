"""Valid cases with a few things changed at random."""

import copy
import random

from tests.reference.cases import random_case
from tests.support import example

ODD = [
    None,
    True,
    "",
    "x",
    "main",
    "up",
    "<b>",
    [],
    {},
    [[]],
    [1, 2],
    {"km": 1},
    float("nan"),
    float("inf"),
    10**30,
]
NUMBERS = [0, -1, 1, 1e-9, 0.001, 0.5, 2, 30, 99.9, 600, 1e4, 1e5, 1e6, -1e5, 1e308]
OPTIONAL = {
    "rules": [
        "overlap_m",
        "fouling_m",
        "min_block_m",
        "min_section_m",
        "max_block_m",
        "exit_board_m",
        "section_tolerance",
    ],
    "signalling": [
        "route_setting_s",
        "route_setting_points_s",
        "release_s",
        "departure_clear_m",
        "position_error_m",
    ],
    "costs": ["marker_board", "axle_counter"],
}


def _slots(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from _slots(value)


def mutate(data, rng):
    for _ in range(rng.randint(1, 3)):
        slots = list(_slots(data))
        holder, key = rng.choice(slots)
        value, kind = holder[key], rng.random()
        if kind < 0.2:
            section = rng.choice(list(OPTIONAL))
            if isinstance(data.setdefault(section, {}), dict):
                data[section][rng.choice(OPTIONAL[section])] = rng.choice(NUMBERS)
        elif kind < 0.3:
            del holder[key]
        elif kind < 0.4:
            holder[key] = copy.deepcopy(rng.choice(ODD))
        elif isinstance(value, int | float):
            holder[key] = rng.choice(
                [rng.choice(NUMBERS), value + rng.choice([-0.05, 1e-6, 0.1]), value * rng.random() * 2]
            )
        elif isinstance(holder, list):
            holder.append(copy.deepcopy(value))
        else:
            holder[key] = copy.deepcopy(rng.choice([h[k] for h, k in slots if k == key]))
    return data


def mutated_case(seed):
    rng = random.Random(seed)
    return mutate(random_case(seed) if seed % 3 else example(rng.choice(["halt", "loop", "both-ways"])), rng)
