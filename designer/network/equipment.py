"""Equipment as the calculations hold it: line positions in millimetres, so that equality is exact."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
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

    def counters_on(self, track: str) -> list[int]:
        return self._counters_on.get(track, [])

    def boards_on(self, route: Route) -> list[Marker]:
        boards = []
        for i, leg in enumerate(route.legs):
            first, last = route.reach_of(i)
            boards += [b for b in self.facing(leg.track, route.direction) if first <= b.position <= last]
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
