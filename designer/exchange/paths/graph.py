"""The moves that a train can make without reversing, and the shortest way through them."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count, pairwise
from math import inf
from typing import NamedTuple

from designer.exchange.paths.infrastructure import Infrastructure, Port
from designer.units import METRE

_DIVERGING = 500 * METRE
"""What a turn off the through track counts for, so that a path does not cut through a shorter loop."""


class Leg(NamedTuple):
    """Track without a turnout, in the order in which it is run over."""

    track: str
    start: int
    end: int

    @property
    def heading(self) -> int:
        return 1 if self.end > self.start else -1

    @property
    def length(self) -> int:
        return abs(self.end - self.start)

    @property
    def back(self) -> "Leg":
        return Leg(self.track, self.end, self.start)

    @property
    def arrival(self) -> Port:
        return Port(self.track, self.end, -self.heading)


class Graph:
    def __init__(self, infrastructure: Infrastructure, ends: Iterable[Port]) -> None:
        """`ends` are where paths may start or finish."""
        cuts = {name: {track.start, track.end} for name, track in infrastructure.tracks.items()}
        self._joined: dict[Port, list[tuple[Port, int]]] = defaultdict(list)
        for one, other, diverging in infrastructure.joins:
            self._joined[one].append((other, diverging * _DIVERGING))
            self._joined[other].append((one, diverging * _DIVERGING))
        for port in (*self._joined, *ends):
            cuts[port.track].add(port.at)
        self._legs: dict[Port, Leg] = {}
        for name, positions in cuts.items():
            for low, high in pairwise(sorted(positions)):
                self._legs[Port(name, low, 1)] = Leg(name, low, high)
                self._legs[Port(name, high, -1)] = Leg(name, high, low)

    def leaving(self, ports: Iterable[Port]) -> list[Leg]:
        return [self._legs[port] for port in ports if port in self._legs]

    def onward(self, leg: Leg) -> Iterator[tuple[Leg, int]]:
        for port, penalty in [(Port(leg.track, leg.end, leg.heading), 0), *self._joined.get(leg.arrival, ())]:
            if port in self._legs:
                yield self._legs[port], penalty

    def search(
        self,
        starts: Iterable[Leg],
        before: dict[Leg, Leg | None],
        stop: Container[Leg] = (),
        most: float = inf,
    ) -> Iterator[Leg]:
        """Dijkstra: each leg once and nearest first, noting in `before` how it was reached.

        The search does not go on from a leg in `stop`, nor beyond the distance `most`.
        """
        order = count()
        heap: list[tuple[int, int, int, Leg, Leg | None]] = []
        for leg in starts:
            heappush(heap, (leg.length, next(order), leg.length, leg, None))
        while heap:
            cost, _, distance, leg, previous = heappop(heap)
            if leg in before:
                continue
            before[leg] = previous
            yield leg
            if leg not in stop and distance <= most:
                for after, penalty in self.onward(leg):
                    total = cost + penalty + after.length
                    heappush(heap, (total, next(order), distance + after.length, after, leg))


def traced(last: Leg, before: dict[Leg, Leg | None]) -> list[Leg]:
    legs = [last]
    while (previous := before[legs[-1]]) is not None:
        legs.append(previous)
    return legs[::-1]
