"""Detection sections: the track between axle counters. A turnout joins its legs into one section."""

from bisect import bisect_right
from typing import NamedTuple

from designer.network.equipment import Equipment
from designer.network.network import Network
from designer.network.route import Route

Piece = tuple[str, int]
"""A track, and how many of its counters lie below."""


class Passage(NamedTuple):
    """A route's way through a section, from counter to counter along its direction."""

    section: Piece
    near: int
    far: int


class Sections:
    def __init__(self, network: Network, equipment: Equipment) -> None:
        self._equipment, self._overlap = equipment, network.overlap
        self._joined: dict[Piece, Piece] = {}
        for turnout in network.turnouts:
            inside = turnout.toe + (0.5 if turnout.facing == "up" else -0.5)
            main, loop = self._section(turnout.main, inside), self._section(turnout.loop, inside)
            if main != loop:
                self._joined[loop] = main

    def _section(self, track: str, at: float) -> Piece:
        piece = track, bisect_right(self._equipment.counters_on(track), at)
        while piece in self._joined:
            piece = self._joined[piece]
        return piece

    def along(self, route: Route) -> list[Passage]:
        """In order, to an overlap past the end of the line, where the last counter can stand."""
        passages: list[Passage] = []
        for leg in route.legs:
            start, end = leg.start, leg.end + (self._overlap if leg is route.legs[-1] else 0)
            low, high = sorted((route.sign * start, route.sign * end))
            counters = self._equipment.counters_on(leg.track)
            inside = counters[bisect_right(counters, low) : bisect_right(counters, high - 1)]
            for far in [*sorted(route.sign * at for at in inside), end] if start < end else []:
                section = self._section(leg.track, route.sign * (start + far) / 2)
                near = passages.pop().near if passages and passages[-1].section == section else start
                passages.append(Passage(section, near, far))
                start = far
        return passages
