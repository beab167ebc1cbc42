"""Equipment as the calculations hold it: by road, in whole millimetres."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from designer.case.fields import Direction, sign_of
from designer.network.elements import Spot


class Counter(NamedTuple):
    road: str
    at: int


class Marker(NamedTuple):
    """A marker board. One also stands for a buffer stop, as the end of an authority."""

    road: str
    direction: Direction
    at: int

    @classmethod
    def along(cls, road: str, direction: Direction, position: int) -> "Marker":
        return cls(road, direction, sign_of(direction) * position)

    @property
    def position(self) -> int:
        """Along its direction of travel."""
        return sign_of(self.direction) * self.at

    @property
    def spot(self) -> Spot:
        return Spot(self.road, self.direction, self.position)

    def counter(self, overlap: int) -> Counter:
        return Counter(self.road, self.at + sign_of(self.direction) * overlap)


@dataclass(frozen=True)
class Equipment:
    boards: frozenset[Marker]
    counters: frozenset[Counter]
    own_overlaps: frozenset[tuple[Marker, int]] = frozenset()
    """Of the boards whose overlap is not the rule's."""

    def with_boards(self, boards: Iterable[Marker], overlap: int) -> "Equipment":
        """This equipment, and the given boards, each with a counter at its supervised location."""
        added = frozenset(boards)
        counters = {board.counter(self.overlaps.get(board, overlap)) for board in added}
        return replace(self, boards=self.boards | added, counters=self.counters | counters)

    @cached_property
    def overlaps(self) -> Mapping[Marker, int]:
        return dict(self.own_overlaps)

    def facing(self, road: str, direction: Direction) -> list[Marker]:
        """The boards of a road in the order that trains of a direction pass them."""
        return self._facing.get((road, direction), [])

    def between(self, road: str, direction: Direction, first: int, last: int) -> list[Marker]:
        """Those of `facing` from one position along the direction to another, both included."""
        positions = self._positions.get((road, direction), [])
        return self.facing(road, direction)[bisect_left(positions, first) : bisect_right(positions, last)]

    def next_board(self, spot: Spot) -> Marker | None:
        """At the spot, or further along its road."""
        boards = self.facing(spot.road, spot.direction)
        i = bisect_left(self._positions.get(spot[:2], []), spot.position)
        return boards[i] if i < len(boards) else None

    def counters_on(self, road: str) -> list[int]:
        return self._counters_on.get(road, [])

    def counters_between(self, road: str, direction: Direction, first: int, last: int) -> list[int]:
        """Their positions along the direction, in order, with both ends included."""
        counters = self.counters_on(road)
        if direction == "up":
            return counters[bisect_left(counters, first) : bisect_right(counters, last)]
        return [
            -at for at in reversed(counters[bisect_left(counters, -last) : bisect_right(counters, -first)])
        ]

    @cached_property
    def _facing(self) -> dict[tuple[str, Direction], list[Marker]]:
        groups: dict[tuple[str, Direction], list[Marker]] = {}
        for board in sorted(self.boards, key=lambda board: board.position):
            groups.setdefault((board.road, board.direction), []).append(board)
        return groups

    @cached_property
    def _positions(self) -> dict[tuple[str, Direction], list[int]]:
        return {key: [board.position for board in boards] for key, boards in self._facing.items()}

    @cached_property
    def _counters_on(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for counter in sorted(self.counters):
            groups.setdefault(counter.road, []).append(counter.at)
        return groups
