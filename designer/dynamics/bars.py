"""Where the trains rule out a board: where one may not be held, and where one would be slowed."""

from collections.abc import Iterable
from functools import cache
from math import ceil, floor

import numpy as np

from designer.case.fields import Direction
from designer.case.rules import NoStopZone
from designer.case.trains import Train
from designer.dynamics.approach import Approach
from designer.dynamics.driving import CREEP_MS2
from designer.dynamics.profile import Terrain, mean_gradient
from designer.dynamics.running import Run
from designer.dynamics.traction import Traction
from designer.network.bars import Barred, zone_text
from designer.network.route import Route
from designer.network.spans import Spans
from designer.units import METRE, mm_from_m

CLEARANCE_M = 0.5
"""No board is placed so that a braking curve misses it by less."""

_TRIED_M = 0.25

ByRoad = dict[tuple[str, Direction], list[Barred]]


def standing_bars(runs: Iterable[Run], zones: Spans[NoStopZone]) -> ByRoad:
    """A train held at a board must not stand in a no-stop zone, and must be able to start again."""
    bars, too_steep = [], cache(_too_steep)
    for run in {(run.route, run.train.id): run for run in runs}.values():
        train, length = run.train, mm_from_m(run.train.length_m)
        for start, end, zone, _ in zones.along(run.route.pieces):
            what = f"the stretch where train {train.id!r} would be held in {zone_text('no-stop', zone)}"
            bars.append((run.route, Barred(start, end + length, what, "no_stop_zone")))
        what = f"the climb on which train {train.id!r} could not start again"
        bars += [(run.route, Barred(*span, what, "restart")) for span in too_steep(train, run.terrain)]
    return _by_road(bars)


def _too_steep(train: Train, terrain: Terrain) -> list[tuple[int, int]]:
    """Where the front stands when the mean gradient under the train outweighs its starting effort."""
    traction, edges = Traction.of(train), terrain.resistance.edges
    steepest = (traction.acceleration(0, 0) - CREEP_MS2) / traction.per_permille
    # The mean gradient is linear between these.
    fronts = np.unique([terrain.start - 1, *edges, *(edges + train.length_m), terrain.end + 1])
    excess = mean_gradient(terrain, train.length_m, fronts) - steepest
    i = np.flatnonzero(np.diff(excess > 0))
    turns = fronts[i] + np.diff(fronts)[i] * excess[i] / (excess[i] - excess[i + 1])
    ends = np.concatenate([fronts[:1][excess[:1] > 0], turns, fronts[-1:][excess[-1:] > 0]]) * METRE
    return [(floor(start), ceil(end)) for start, end in ends.reshape(-1, 2).tolist()]


def approach_bars(runs: Iterable[Run]) -> ByRoad:
    """A board there would slow a lambda or gamma train on its way to a stop."""
    bars, crossed = [], cache(_crossed)
    for run in runs:
        for approach in run.fastest_approaches:
            stop = run.route.where(mm_from_m(approach.stop))
            what = f"the stretch where it would slow train {run.train.id!r} on its way to the stop at {stop}"
            bars += [(run.route, Barred(*span, what, "approach")) for span in crossed(approach)]
    return _by_road(bars)


def _crossed(approach: Approach) -> list[tuple[int, int]]:
    places = approach.stop + np.arange(
        0, approach.reach.max() + CLEARANCE_M - approach.stop + _TRIED_M, _TRIED_M
    )
    crossed = np.concatenate([[False], approach.crossings(places, -CLEARANCE_M) >= 0, [False]])
    runs = np.flatnonzero(np.diff(crossed)).reshape(-1, 2)
    return [
        (
            mm_from_m(places[first] - _TRIED_M * (first > 0)) - (first == 0),
            mm_from_m(places[end - 1] + _TRIED_M),
        )
        for first, end in runs.tolist()
    ]


def _by_road(bars: Iterable[tuple[Route, Barred]]) -> ByRoad:
    found: dict[tuple[str, Direction], dict[Barred, None]] = {}
    for route, bar in bars:
        for i, leg in enumerate(route.legs):
            first, last = route.reach_of(i)
            if bar.start < last and bar.end > first:
                start, end = max(bar.start, first - 1) + leg.offset, min(bar.end, last + 1) + leg.offset
                found.setdefault((leg.road.id, leg.direction), {})[bar._replace(start=start, end=end)] = None
    return {key: list(pieces) for key, pieces in found.items()}
