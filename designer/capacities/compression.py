"""UIC 406 compression: the least cycle time at which a timetable's trains can run in their order.

Each train is rigid, except where it waits to be passed. Those stops cut it into parts, and each pair of
successive trains bounds the difference between two parts' times: a linear programme.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from designer.capacities.stairway import Stairway
from designer.capacities.succession import Pattern, Separation
from designer.errors import refusal
from designer.units import Floats, Ints, mm_from_m


@dataclass(frozen=True)
class Compressed:
    cycle_s: float
    waits: list[tuple[int, ...]]
    shifts: list[Floats]
    """For each train, what is added to the times of its run: up to its first wait, and after each."""


def parts_of(stairway: Stairway, waits: tuple[int, ...]) -> tuple[Ints, Ints]:
    """For each cell, the number of waits before the train claims it, and before it releases it."""
    stops, length = np.array(waits, np.int64), mm_from_m(stairway.run.train.length_m)
    return stops.searchsorted(stairway.claimed_at, "right"), stops.searchsorted(stairway.cleared + length)


def compress(pattern: Pattern, buffer_s: float = 0) -> Compressed:
    """`buffer_s` is kept between all successive trains."""
    waits = pattern.waits()
    first = np.cumsum([0, *(len(stops) + 1 for stops in waits)]).tolist()
    count, bounds = first[-1], _bounds(pattern, waits, first, buffer_s)
    earlier, later, periods = np.array(list(bounds)).T
    rows = np.arange(len(bounds))
    # earlier - later - periods * cycle <= -need; the cycle is the last variable.
    entries = np.concatenate([np.ones(len(rows)), -np.ones(len(rows)), -periods])
    places = np.tile(rows, 3), np.concatenate([earlier, later, np.full(len(rows), count)])
    matrix, needs = (
        coo_array((entries, places), (len(rows), count + 1)).tocsr(),
        np.array(list(bounds.values())),
    )

    def solved(costs: Floats, cycle: tuple[float, float | None]) -> Any:
        return linprog(costs, matrix, -needs, bounds=[(0, None)] * count + [cycle], method="highs")

    least = solved(np.append(np.zeros(count), 1), (0, None))
    if not least.success:
        raise _no_order(pattern)
    # At that cycle: as little waiting as will do, and then everything as early as it can be.
    costs = np.append(np.ones(count), 0)
    np.add.at(costs, np.array(first[1:]) - 1, count)
    np.subtract.at(costs, first[:-1], count)
    times = solved(costs, (least.fun + 1e-7, least.fun + 1e-7)).x
    return Compressed(float(least.fun), waits, [times[a:b] for a, b in pairwise(first)])


def _bounds(
    pattern: Pattern, waits: list[tuple[int, ...]], first: list[int], buffer_s: float
) -> dict[tuple[int, int, int], float]:
    """By earlier part, later part and periods between them: the least difference of their shifts."""
    parts = cache(parts_of)

    @cache
    def by_parts(
        separation: Separation, *sides: tuple[Stairway, tuple[int, ...]]
    ) -> list[tuple[int, int, float]]:
        released, claimed = (
            parts(*sides[0])[1][separation.leader_rows],
            parts(*sides[1])[0][separation.follower_rows],
        )
        starts = np.flatnonzero(np.diff(released, prepend=-1) | np.diff(claimed, prepend=-1))
        needs = np.maximum.reduceat(separation.needs, starts) if len(starts) else np.empty(0)
        return list(zip(released[starts].tolist(), claimed[starts].tolist(), needs, strict=True))

    bounds: dict[tuple[int, int, int], float] = {}
    for path, stops, part in zip(pattern.paths, waits, first, strict=False):
        spare = {halt.position: halt.spare_s for halt in path.stairway.run.halts}
        bounds |= {(part + n, part + n + 1, 0): -spare[stop] for n, stop in enumerate(stops)}
    for succession in pattern.successions:
        i, j, periods, _ = succession
        sides = ((pattern.paths[train].stairway, waits[train]) for train in (i, j))
        for released, claimed, need in by_parts(pattern.between(succession), *sides):
            key = first[i] + released, first[j] + claimed, periods
            bounds[key] = max(bounds.get(key, -np.inf), need + buffer_s)
    return bounds


def _no_order(pattern: Pattern) -> Exception:
    """Then some train is passed where it cannot wait; the worst conflict shows where."""
    buffers = [
        (pattern.lag_s(s) - pattern.between(s).needs.max(initial=-np.inf), s) for s in pattern.successions
    ]
    worst = min(buffers, key=lambda pair: pair[0])[1]
    leader, follower = (pattern.paths[i].stairway.run for i in worst[:2])
    return refusal(
        ("timetable", "departures", worst.follower),
        f"impossible overtaking or crossing: at no cycle time can the trains keep their order. Near "
        f"{follower.route.where(worst.visits[1].start)}, {follower.service.id!r} follows "
        f"{leader.service.id!r} too closely; the train that is passed needs a stop in the loop, "
        "and the loop to itself",
    )
