"""How long a block may be: from each site of a stretch, under given headway targets."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import cached_property

import numpy as np

from designer.placement.problem.paging import PagedTable
from designer.placement.problem.stretch import Stretch
from designer.units import Floats, Ints

SLACK_S = 5e-7
"""Lets a block meet a target that was read off that very block."""


class Targets:
    def __init__(self, headway: Floats, allowed: Floats | None = None) -> None:
        self.headway = headway
        """By scenario; infinite for one that is left out."""
        self.figures: list[float] = headway.tolist()
        """The same, for looking up one at a time."""
        self.allowed = allowed
        """The headways that `section_tolerance` is measured against; none to ignore that rule."""


def needs_boards(stretch: Stretch, headways: list[float]) -> bool:
    for scenario, whole_s in stretch.wholes:
        if whole_s > headways[scenario] + SLACK_S:
            return True
    return stretch.too_long


class BlockLimits:
    def __init__(self, stretch: Stretch, targets: Targets) -> None:
        self.stretch, self._headways = stretch, targets.figures
        self._binding = [
            (family.first, target)
            for family in stretch.families
            if family.first.worst_s > (target := family.target(self._headways) + SLACK_S)
        ]
        self._longest = length_limits(stretch, targets.allowed)
        self._paged = [(stretch.paged[first], target) for first, target in self._binding if stretch.paged]
        # A memoryview gives Python floats, several times faster than an array does.
        self._rows = [
            (table.claimed.data, table.released.data, target)
            for first, target in (() if stretch.paged else self._binding)
            for table in [stretch.table(first)]
        ]

    @property
    def needs_boards(self) -> bool:
        return needs_boards(self.stretch, self._headways)

    def furthest(self, site: int) -> int:
        """The last site at which the block from `site` may end."""
        end = self.stretch.last if self._longest is None else self._longest[site]
        for claimed, released, target in self._rows:
            if released[end] > (latest := claimed[site] + target):
                end = bisect_right(released, latest, 0, end) - 1
        return self._paged_bound(PagedTable.furthest, site, end) if self._paged else end

    def nearest(self, site: int) -> int:
        """The first free site at which the block to `site` may start."""
        start, last = 1 if self._longest is None else bisect_left(self._longest, site, 1), self.stretch.last
        for claimed, released, target in self._rows:
            if start <= last and claimed[start] < (soonest := released[site] - target):
                start = bisect_left(claimed, soonest, start)
        return self._paged_bound(PagedTable.nearest, site, start) if self._paged else start

    def _paged_bound(
        self, narrow: Callable[[PagedTable, int, float, int], int], site: int, bound: int
    ) -> int:
        """The table that sets it is asked first the next time, which spares the others their pages."""
        rows, setter = self._paged, 0
        for i, (table, target) in enumerate(rows):
            if (narrower := narrow(table, site, target, bound)) != bound:
                bound, setter = narrower, i
        rows.insert(0, rows.pop(setter))
        return bound

    @cached_property
    def furthest_of_all(self) -> Ints:
        stretch = self.stretch
        ends = np.full(stretch.last + 1, stretch.last) if self._longest is None else np.array(self._longest)
        # Paged tables come in the order in which they last set a bound, so few are needed whole.
        paged = ((table.demand, target) for table, target in self._paged if not table.allows(ends, target))
        for demand, target in paged if self._paged else self._binding:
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


def length_limits(stretch: Stretch, allowed: Floats | None = None) -> "memoryview[int] | None":
    """From each site, the furthest under `max_block_m` and, given `allowed`, under `section_tolerance`."""
    max_block, tolerance = stretch.network.max_block, 0 if allowed is None else stretch.section_tolerance
    if max_block is None and not tolerance:
        return None
    headways = allowed.tolist() if allowed is not None and tolerance else None
    against = tuple(family.target(headways) for family in stretch.families) if headways else ()
    if (key := (tolerance, against)) not in stretch.longest:
        sites = stretch.sites
        ends = sites + (1 - tolerance) * (np.inf if max_block is None else float(max_block))
        ends[: int(not stretch.has_first_block)] = np.inf
        for (demand, _), target in zip(stretch.families, against, strict=False):
            if np.isfinite(target):
                starts = np.append(demand.start, sites[1:])
                counters = demand.furthest_counters(stretch.table(demand).claimed, target)
                np.minimum(
                    ends, starts + (1 - tolerance) * (counters - stretch.network.overlap - starts), out=ends
                )
        stretch.longest = {key: (sites.searchsorted(ends + 1e-3, "right") - 1).data}
    return stretch.longest[key]
