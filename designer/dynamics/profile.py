"""The line as a train meets it: metres along its direction of travel."""

from dataclasses import dataclass

import numpy as np

from designer.case.fields import Direction, Span, sign_of
from designer.case.line import Line
from designer.dynamics.steps import Steps
from designer.network.network import Network
from designer.network.route import Route, along
from designer.units import KMH, METRE, Floats


@dataclass(frozen=True, eq=False)
class Terrain:
    start: float
    end: float
    gradient: Steps
    """Per mille, positive uphill."""
    resistance: Steps
    """The gradient, plus the resistance of curves as an equivalent gradient."""

    @classmethod
    def level(cls) -> "Terrain":
        return cls(0, 0, Steps.of([], [0]), Steps.of([], [0]))


def curve_resistance(radius_m: float) -> float:
    """Röckl's formula for standard gauge, in per mille."""
    return 650 / (radius_m - 55) if radius_m >= 300 else 500 / (radius_m - 30)


def _metres(span: Span, direction: Direction) -> tuple[float, float]:
    start, end = along(span, direction)
    return start / METRE, end / METRE


def terrain_of(line: Line, direction: Direction) -> Terrain:
    ends = [end for track in line.tracks for end in _metres(track, direction)]
    start, end, sign = min(ends), max(ends), sign_of(direction)
    slopes = [(*_metres(g, direction), sign * g.permille) for g in line.gradients]
    bends = [(*_metres(c, direction), curve_resistance(c.radius_m)) for c in line.curves]
    gradient = Steps.lowest_of(slopes, start, end, gap=0)
    return Terrain(start, end, gradient, gradient + Steps.lowest_of(bends, start, end, gap=0))


def speed_limits(network: Network, route: Route) -> Steps:
    """The limit at each point of a route, in m/s."""
    spans = []
    for limit in network.case.line.speed_limits:
        if limit.direction in (None, route.direction):
            spans += [(start, end, limit.kmh) for start, end in route.pieces(limit, limit.track)]
    for leg in route.legs:
        if (kmh := network.tracks[leg.track].max_kmh) is not None:
            spans.append((leg.start, leg.end, kmh))
    metric = [(a / METRE, b / METRE, kmh * KMH) for a, b, kmh in spans if a < b]
    return Steps.lowest_of(metric, route.start / METRE, route.end / METRE, gap=np.inf)


def mean_gradient(terrain: Terrain, length_m: float, fronts: Floats) -> Floats:
    """Averaged under the train, curves included."""
    nodes, height = terrain.resistance.integral(terrain.start, terrain.end)
    mean = (np.interp(fronts, nodes, height) - np.interp(fronts - length_m, nodes, height)) / length_m
    # Exact where the train is on one gradient, as it is all along the approach to the line.
    edges = terrain.resistance.edges
    even = edges.searchsorted(fronts) == edges.searchsorted(fronts - length_m, "right")
    return np.where(even, terrain.resistance(fronts), mean)
