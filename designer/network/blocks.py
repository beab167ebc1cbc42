"""The blocks of a move under a layout."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from designer.network.equipment import Equipment, Marker
from designer.network.route import Route
from designer.units import Ints

WHERE_IT_STARTS = "the track where it starts"
"""In place of the name of a board, for a block that a train starts in and that none leads to."""


@dataclass(frozen=True, eq=False)
class Blocks:
    """Block `i` runs from board `i` to the next, and takes the sections between their counters.

    A buffer stop counts as a last board with no overlap.
    """

    boards: list[Marker]
    at: Ints
    overlaps: Ints
    counters: Ints
    """For each board, the first counter at or beyond its supervised location."""
    points: Ints
    """Where the route runs over points."""
    from_rest: bool
    """The first board is none: it stands for the track's start, behind a train that starts at a stop."""

    def have_points(self, front: int, span: int = 1) -> NDArray[np.bool_]:
        """For each block, or each `span` of them as one: whether it has points beyond `front`."""
        behind = self.points.searchsorted(np.maximum(self.at[:-span], front))
        return np.asarray(self.points.searchsorted(self.counters[span:]) > behind)


def boards_on(route: Route, equipment: Equipment) -> dict[int, Marker]:
    """By rising position on the route, with the buffer stop that it ends at."""
    boards: dict[int, Marker] = {}
    for i, leg in enumerate(route.legs):
        first, last = (position + leg.offset for position in route.reach_of(i))
        boards |= {
            b.position - leg.offset: b for b in equipment.between(leg.road.id, leg.direction, first, last)
        }
    return boards | ({route.end: Marker.along(*route.buffer)} if route.buffer else {})


def counters_on(route: Route, equipment: Equipment) -> list[int]:
    """Their positions on the route, in order."""
    return [
        at - leg.offset
        for i, leg in enumerate(route.legs)
        for first, last in [route.reach_of(i)]
        for at in equipment.counters_between(
            leg.road.id, leg.direction, first + leg.offset, last + leg.offset
        )
    ]


def blocks_of(route: Route, equipment: Equipment, overlap: int, *, starts: bool = False) -> Blocks:
    """`starts` is for a train that starts at a stop, and so may have no board behind it."""
    boards = boards_on(route, equipment)
    if from_rest := starts and 0 not in boards:
        boards = {0: Marker.along(*route.legs[0].spot(0)), **boards}
    at = np.fromiter(boards, np.int64, len(boards))
    own = equipment.overlaps
    overlaps = (
        np.array([own.get(b, overlap) for b in boards.values()], np.int64)
        if own
        else np.full(len(at), overlap)
    )
    overlaps[: int(from_rest)] = 0
    overlaps[len(at) - bool(route.buffer) :] = 0
    counters = np.array([*counters_on(route, equipment), route.end + overlap * route.open_end])
    beyond = counters[np.minimum(counters.searchsorted(at + overlaps), len(counters) - 1)]
    beyond[: int(from_rest)] = 0
    points = np.array([passing.inside for passing in route.passings if passing.element.has_points], np.int64)
    return Blocks(list(boards.values()), at, overlaps, beyond, points, from_rest)
