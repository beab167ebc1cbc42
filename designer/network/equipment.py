"""Equipment as the calculations hold it: line positions in millimetres, so that equality is exact."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from designer.case.fields import Direction, sign_of
from designer.network.route import Route


class Counter(NamedTuple):
    track: str
    at: int


class Marker(NamedTuple):
    """A marker board."""

    track: str
    direction: Direction
    at: int

    @classmethod
    def along(cls, track: str, direction: Direction, position: int) -> "Marker":
        return cls(track, direction, sign_of(direction) * position)

    @property
    def position(self) -> int:
        """Along its direction of travel."""
        return sign_of(self.direction) * self.at

    def counter(self, overlap: int) -> Counter:
        return Counter(self.track, self.at + sign_of(self.direction) * overlap)


@dataclass(frozen=True)
class Equipment:
    boards: frozenset[Marker]
    counters: frozenset[Counter]

    def with_boards(self, boards: Iterable[Marker], overlap: int) -> "Equipment":
        """This equipment, and the given boards with their counters."""
        added = frozenset(boards)
        return Equipment(self.boards | added, self.counters | {board.counter(overlap) for board in added})

    def facing(self, track: str, direction: Direction) -> list[Marker]:
        """The boards of a track in the order that trains of a direction pass them."""
        return self._facing.get((track, direction), [])

    def between(self, track: str, direction: Direction, first: int, last: int) -> list[Marker]:
        """Those of `facing` from one position along the direction to another, both included."""
        boards, position = self.facing(track, direction), attrgetter("position")
        return boards[bisect_left(boards, first, key=position) : bisect_right(boards, last, key=position)]

    def counters_on(self, track: str) -> list[int]:
        return self._counters_on.get(track, [])

    def boards_on(self, route: Route) -> list[Marker]:
        boards = []
        for i, leg in enumerate(route.legs):
            boards += self.between(leg.track, route.direction, *route.reach_of(i))
        return boards

    @cached_property
    def _facing(self) -> dict[tuple[str, Direction], list[Marker]]:
        groups: dict[tuple[str, Direction], list[Marker]] = {}
        for board in sorted(self.boards, key=lambda board: board.position):
            groups.setdefault((board.track, board.direction), []).append(board)
        return groups

    @cached_property
    def _counters_on(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for counter in sorted(self.counters):
            groups.setdefault(counter.track, []).append(counter.at)
        return groups
