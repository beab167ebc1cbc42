"""The line as a train meets it: metres along its route."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from designer.case.fields import Direction, sign_of
from designer.case.line import Curve, Gradient, Track
from designer.dynamics.steps import Steps
from designer.network.network import Network
from designer.network.roads import Piece
from designer.network.route import Route
from designer.network.spans import Lying, Spans
from designer.units import KMH, METRE, Floats


@dataclass(frozen=True, eq=False)
class Terrain:
    start: float
    end: float
    gradient: Steps
    """Per mille, positive uphill."""
    resistance: Steps
    """The gradient, plus the resistance of curves as an equivalent gradient."""

    def key(self) -> object:
        return self.start, self.end, self.gradient.key(), self.resistance.key()

    @classmethod
    def level(cls) -> "Terrain":
        return cls(0, 0, Steps.of([], [0]), Steps.of([], [0]))


def curve_resistance(radius_m: float) -> float:
    """Röckl's formula for standard gauge, in per mille."""
    return 650 / (radius_m - 55) if radius_m >= 300 else 500 / (radius_m - 30)


def terrain_of(pieces: Sequence[Piece], gradients: Spans[Gradient], curves: Spans[Curve]) -> Terrain:
    start, end = pieces[0].start / METRE, pieces[-1].end / METRE

    def steps(rows: list[tuple[Lying[Gradient] | Lying[Curve], float]]) -> Steps:
        """A row for one track holds in place of one for the whole chainage."""
        spans = [
            [(r.start / METRE, r.end / METRE, v) for r, v in rows if bool(r.row.track) == own]
            for own in (False, True)
        ]
        usual = Steps.lowest_of(spans[0], start, end, gap=0)
        if not spans[1]:
            return usual
        edges, general, particular = usual.beside(Steps.lowest_of(spans[1], start, end, gap=np.inf))
        return Steps.of(edges, np.where(np.isinf(particular), general, particular))

    gradient = steps([(r, sign_of(r.direction) * r.row.permille) for r in gradients.along(pieces)])
    bends = steps([(r, curve_resistance(r.row.radius_m)) for r in curves.along(pieces)])
    return Terrain(start, end, gradient, gradient + bends)


def whole_chainage(chainage: str | None, extent: tuple[int, int], direction: Direction) -> Piece:
    """A kilometre system as one track that has no rows of its own, with the kilometres as its coordinate."""
    start, end = sorted(sign_of(direction) * at for at in extent)
    return Piece(Track.standing_for(chainage), start, end, sign_of(direction), 0)


def speed_limits(network: Network, route: Route) -> Steps:
    """The limit at each point of a route, in m/s."""
    spans = [
        (start, end, limit.kmh)
        for start, end, limit, direction in network.speed_limits.along(route.pieces)
        if limit.direction in (None, direction)
    ]
    spans += [(piece.start, piece.end, piece.track.max_kmh) for piece in route.pieces if piece.track.max_kmh]
    spans += [(p.before, p.after, p.element.max_kmh) for p in route.passings if p.turns and p.element.max_kmh]
    metric = [(a / METRE, b / METRE, kmh * KMH) for a, b, kmh in spans]
    return Steps.lowest_of(metric, 0, route.end / METRE, gap=np.inf)


def mean_gradient(terrain: Terrain, length_m: float, fronts: Floats) -> Floats:
    """Averaged under the train, curves included."""
    nodes, height = terrain.resistance.integral(terrain.start, terrain.end)
    mean = (np.interp(fronts, nodes, height) - np.interp(fronts - length_m, nodes, height)) / length_m
    # Exact where the train is on one gradient, as it is all along the approach to the line.
    edges = terrain.resistance.edges
    even = edges.searchsorted(fronts) == edges.searchsorted(fronts - length_m, "right")
    return np.where(even, terrain.resistance(fronts), mean)
