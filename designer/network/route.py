"""A route: legs over roads. Positions on it are millimetres from its own start."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from designer.case.fields import Direction, sign_of
from designer.network.elements import Element, Spot, Turn
from designer.network.roads import Piece, Road, Where
from designer.network.topology import Hop, Topology
from designer.units import METRE, Floats, Ints

BEYOND = 10**15
"""A position past the end of any line."""


class Leg(NamedTuple):
    road: Road
    direction: Direction
    start: int
    end: int
    offset: int
    """Added to a position on the route, it gives the position along the road in this direction."""
    turn: Turn | None
    """The one at its end."""

    def spot(self, position: int) -> Spot:
        return Spot(self.road.id, self.direction, position + self.offset)

    def pieces(self) -> Iterator[Piece]:
        sign = sign_of(self.direction)
        for piece in self.road.pieces[::sign]:
            start, end = sorted(sign * at - self.offset for at in (piece.start, piece.end))
            if (start := max(start, self.start)) < (end := min(end, self.end)):
                yield Piece(piece.track, start, end, sign * piece.sign, sign * piece.origin - self.offset)


def leg_of(hop: Hop, start: int, topology: Topology) -> Leg:
    """At that position of a route."""
    (road, direction, position), end, turn = hop
    return Leg(topology.roads[road], direction, start, start + end - position, position - start, turn)


class Passing(NamedTuple):
    """A route's way over an element."""

    element: Element
    position: int
    """Of the toe, or of a crossing's centre."""
    before: int
    after: int
    """The limits at which the route enters and leaves it."""
    turns: bool

    @property
    def is_facing(self) -> bool:
        return self.before == self.position

    @property
    def inside(self) -> int:
        """Just off the toe, on the side of the fouling point."""
        return self.position + (self.after > self.position) - (self.before < self.position)


@dataclass(frozen=True, eq=False)
class Route:
    legs: tuple[Leg, ...]
    passings: tuple[Passing, ...]
    open_start: bool
    open_end: bool
    """It reaches an open end of the line, beyond which the track carries on."""
    buffer: Spot | None
    """The buffer stop that it ends at."""

    @classmethod
    def of(cls, hops: Sequence[Hop], topology: Topology) -> "Route":
        legs: list[Leg] = []
        for hop in hops:
            legs.append(leg_of(hop, legs[-1].end if legs else 0, topology))
        back, ahead = hops[0].start.turned_round(), hops[-1].start._replace(position=hops[-1].end)
        open_start, open_end = (
            end == topology.end_ahead(end) and topology.is_open(end) for end in (back, ahead)
        )
        passings = sorted((p for leg in legs for p in _passings(leg, topology)), key=lambda p: p.inside)
        return cls(
            tuple(legs), tuple(passings), open_start, open_end, ahead if ahead in topology.buffers else None
        )

    @property
    def end(self) -> int:
        return self.legs[-1].end

    @property
    def direction(self) -> Direction:
        """On its first track."""
        return self.where(0).direction

    @cached_property
    def limits(self) -> Ints:
        """Where it enters and leaves each element: a row each, in order."""
        return np.array(sorted({(p.before, p.after) for p in self.passings}), np.int64).reshape(-1, 2)

    def reach_of(self, index: int) -> tuple[int, int]:
        """The first and last position of a leg. At an open end it has none."""
        leg = self.legs[index]
        first = -BEYOND if self.open_start and index == 0 else leg.start
        return first, BEYOND if self.open_end and index == len(self.legs) - 1 else leg.end

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """The tracks that it runs over, in order."""
        return tuple(piece for leg in self.legs for piece in leg.pieces())

    @cached_property
    def _piece_ends(self) -> list[int]:
        """A toe lies on the track that runs through it, and not on the branch."""
        trailing = {p.position for p in self.passings if p.turns and not p.is_facing}
        return [piece.end - (piece.end in trailing) for piece in self.pieces[:-1]]

    def piece_at(self, position: int) -> Piece:
        return self.pieces[bisect_left(self._piece_ends, position)]

    def where(self, position: int) -> Where:
        return self.piece_at(position).where(position)

    def kms(self, positions: ArrayLike) -> Floats:
        """The kilometres of many positions, each on its own track."""
        signs, origins = np.array([(piece.sign, piece.origin) for piece in self.pieces]).T
        i = np.searchsorted(self._piece_ends, positions)
        return np.asarray(signs[i] * (positions - origins[i]) / (1000 * METRE))

    def leg_at(self, position: int) -> Leg:
        return self.legs[min(bisect_left(self.legs, position, key=lambda leg: leg.end), len(self.legs) - 1)]

    def find(self, road: str, at: int) -> list[int]:
        """Each position at which it passes a coordinate of a road."""
        found = ((leg, sign_of(leg.direction) * at - leg.offset) for leg in self.legs if leg.road.id == road)
        return [position for leg, position in found if leg.start <= position <= leg.end]


def _passings(leg: Leg, topology: Topology) -> Iterator[Passing]:
    sign, arms = sign_of(leg.direction), topology.arms[leg.road.id]
    low, high = sorted(sign * (position + leg.offset) for position in (leg.start, leg.end))
    for arm in arms[
        bisect_left(arms, low, key=lambda a: a.core) : bisect_right(arms, high, key=lambda a: a.core)
    ]:
        core, (before, after) = (
            sign * arm.core - leg.offset,
            (at - leg.offset for at in arm.along(leg.direction)),
        )
        if leg.turn and leg.turn.element is arm.element and core == leg.end:
            yield Passing(arm.element, core, before, after, turns=True)
        elif low < arm.inside < high and "join" not in (arm.low_limit, arm.high_limit):
            yield Passing(arm.element, core, before, after, turns=False)
