"""A stretch seen by its counters and by rising kilometre, which is how the two directions meet."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from designer.network.route import BEYOND
from designer.placement.problem.block_limits import BlockLimits, Targets
from designer.placement.problem.stretch import Stretch
from designer.units import Ints

Common = dict[tuple[Stretch, Stretch], Ints]
"""For an up stretch and a down stretch, the places of the counters that both could use."""


class Slot(NamedTuple):
    """A counter, with the stretch on which it serves an up board, a down board, or both."""

    up: Stretch | None
    down: Stretch | None
    pinned: int | None = None
    """Its position, if it is a counter that is there already."""
    closes: tuple[bool, bool] = (False, False)
    """It is the highest placed counter of its up stretch, of its down stretch."""


def at_or_below(positions: "memoryview[int]", bound: int) -> int:
    i = bisect_right(positions, bound)
    return positions[i - 1] if i else -BEYOND


class Lane:
    """Bounds are line positions of counters; `-BEYOND` and `BEYOND` stand for nowhere."""

    def __init__(self, stretch: Stretch, targets: Targets) -> None:
        self.stretch, self.limits = stretch, BlockLimits(stretch, targets)
        self._up = stretch.direction == "up"
        self._counters = stretch.counters.data
        self.usable: Ints = stretch.counters
        self.alone = Slot(stretch, None) if self._up else Slot(None, stretch)
        self._after: dict[int, int] = {}
        from_start, to_end = self.limits.furthest(0), self.limits.nearest(stretch.last)
        self.first = self._highest(from_start if self._up else to_end)
        """The highest place for its lowest counter."""
        self.closing = self._lowest(to_end if self._up else from_start)
        """The lowest place for its highest counter."""

    def after(self, counter: int) -> int:
        """The highest place for the next counter above this one."""
        if (bound := self._after.get(counter)) is None:
            counters = self._counters
            i, count = bisect_left(counters, counter), len(counters)
            i = self.limits.furthest(i + 1) - 1 if self._up else count - self.limits.nearest(count - i)
            bound = self._after[counter] = counters[i if i < count else -1] if i >= 0 else -BEYOND
        return bound

    def before(self, counter: int) -> int:
        """The lowest place for the next counter below this one."""
        site = self._site(counter)
        return self._lowest(self.limits.nearest(site) if self._up else self.limits.furthest(site))

    def drop_dead_ends(self) -> None:
        """Leave out the sites at which no block of the minimum length can start."""
        live = (self.limits.furthest_of_all >= self.limits.soonest_of_all)[1:-1]
        self.usable = self.stretch.counters[live if self._up else live[::-1]]

    def _site(self, counter: int) -> int:
        i = bisect_left(self._counters, counter)
        return i + 1 if self._up else len(self._counters) - i

    def _index(self, site: int) -> int:
        return site - 1 if self._up else len(self._counters) - site

    def _highest(self, site: int) -> int:
        i = min(self._index(site), len(self._counters) - 1)
        return self._counters[i] if i >= 0 else -BEYOND

    def _lowest(self, site: int) -> int:
        i = max(self._index(site), 0)
        return self._counters[i] if i < len(self._counters) else BEYOND


class Lanes(dict[Stretch, Lane]):
    """The lanes of any stretches under one set of targets."""

    def __init__(self, targets: Targets, common: Common) -> None:
        self.targets = targets
        self._common = common
        self._places: dict[tuple[Stretch | None, Stretch | None], memoryview[int]] = {}

    def __missing__(self, stretch: Stretch) -> Lane:
        lane = self[stretch] = Lane(stretch, self.targets)
        return lane

    def drop_dead_ends(self, stretches: list[Stretch]) -> None:
        for stretch in stretches:
            self[stretch].drop_dead_ends()
        self._common, self._places = {}, {}

    def places(self, up: Stretch | None, down: Stretch | None) -> "memoryview[int]":
        """Where a counter may stand that serves a board on each of the given stretches."""
        if (places := self._places.get((up, down))) is None:
            if up and down:
                if (up, down) not in self._common:
                    self._common[up, down] = _intersection(self[up].usable, self[down].usable)
                places = self._common[up, down].data
            else:
                places = self[up or down].usable.data  # type: ignore[index]
            self._places[up, down] = places
        return places


def all_places(up: Stretch | None, down: Stretch | None, common: Common) -> "memoryview[int]":
    """As `Lanes.places`, under any targets."""
    if not (up and down):
        return (up or down).counters.data  # type: ignore[union-attr]
    if (up, down) not in common:
        common[up, down] = _intersection(up.counters, down.counters)
    return common[up, down].data


def _intersection(first: Ints, second: Ints) -> Ints:
    if not len(second):
        return second
    return np.ascontiguousarray(
        first[second[np.minimum(second.searchsorted(first), len(second) - 1)] == first]
    )
