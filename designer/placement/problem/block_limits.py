"""How long a block may be: from each site of a stretch, under given headway targets."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from designer.placement.problem.stretch import Stretch
from designer.units import Floats, Ints

SLACK_S = 5e-7
"""Lets a block meet a target that was read off that very block."""


@dataclass(frozen=True, eq=False)
class Targets:
    headway: Floats
    """By scenario; infinite for one that is left out."""
    allowed: Floats | None = None
    """The headways that `section_tolerance` is measured against; none to ignore that rule."""


class BlockLimits:
    def __init__(self, stretch: Stretch, targets: Targets) -> None:
        self.stretch, self._targets = stretch, targets
        headway, self._max_block = targets.headway, stretch.network.max_block
        self._binding = [
            (demand, target)
            for demand in stretch.demands
            if demand.worst_s > (target := float(headway[demand.scenario]) + SLACK_S)
        ]
        too_long = (
            self._max_block is not None and stretch.has_first_block and stretch.length > self._max_block
        )
        self.needs_boards = too_long or any(demand.whole_s > target for demand, target in self._binding)

    def furthest(self, site: int) -> int:
        """The last site at which the block from `site` may end."""
        end = self.stretch.last if self._longest is None else self._longest[site]
        for claimed, released, target in self._rows:
            end = min(end, bisect_right(released, claimed[site] + target) - 1)
        return end

    def nearest(self, site: int) -> int:
        """The first free site at which the block to `site` may start."""
        start = 1 if self._longest is None else bisect_left(self._longest, site, 1)
        for claimed, released, target in self._rows:
            start = max(start, bisect_left(claimed, released[site] - target, 1))
        return start

    @cached_property
    def furthest_of_all(self) -> Ints:
        stretch = self.stretch
        ends = np.full(stretch.last + 1, stretch.last) if self._longest is None else np.array(self._longest)
        for demand, target in self._binding:
            claimed, released = stretch.table(demand)
            np.minimum(ends, released.searchsorted(claimed + target, "right") - 1, out=ends)
        return ends

    @cached_property
    def soonest_of_all(self) -> Ints:
        """From each site, the first that keeps the minimum length. All sites keep it to both ends."""
        stretch = self.stretch
        ends = np.minimum(stretch.sites.searchsorted(stretch.sites + stretch.spacing), stretch.last)
        ends[0] = 1
        return ends

    @cached_property
    def _rows(self) -> list[tuple["memoryview[float]", "memoryview[float]", float]]:
        # A memoryview gives Python floats, several times faster than an array does.
        tables = [(self.stretch.table(demand), target) for demand, target in self._binding]
        return [(claimed.data, released.data, target) for (claimed, released), target in tables]  # type: ignore[misc]

    @cached_property
    def _longest(self) -> "memoryview[int] | None":
        """The furthest site under `max_block_m` and `section_tolerance`."""
        stretch, allowed = self.stretch, self._targets.allowed
        tolerance = 0 if allowed is None else stretch.section_tolerance
        if self._max_block is None and not tolerance:
            return None
        against = (
            tuple(allowed[d.scenario] for d in stretch.demands) if allowed is not None and tolerance else ()
        )
        if (key := (tolerance, against)) not in stretch.longest:
            sites = stretch.sites
            ends = sites + (1 - tolerance) * (np.inf if self._max_block is None else float(self._max_block))
            ends[: int(not stretch.has_first_block)] = np.inf
            for demand, target in zip(stretch.demands, against, strict=False):
                if np.isfinite(target):
                    starts = np.append(demand.start, sites[1:])
                    furthest = (
                        demand.furthest_counters(stretch.table(demand).claimed, target)
                        - stretch.network.overlap
                    )
                    np.minimum(ends, starts + (1 - tolerance) * (furthest - starts), out=ends)
            stretch.longest = {key: (sites.searchsorted(ends + 1e-3, "right") - 1).data}
        return stretch.longest[key]
