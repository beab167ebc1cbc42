"""Blocking times of a stretch that has too many to keep: those of a few sites, and the rest when asked for.

Both times rise along the stretch, so the few tell roughly where a block must end. Mostly that shows that
another scenario ends it sooner. If not, one page of exact times gives the very site.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from designer.placement.problem.demand import Demand
from designer.units import Ints

STEP = 32
"""The times of every so many sites are always kept."""
_PAGE = 8 * STEP
_PAGES_KEPT = 40_000
"""About 200 MB."""

Page = tuple["memoryview[float]", "memoryview[float]"]


def _times(demand: Demand, sites: Ints, first: int, end: int, step: int = 1) -> Page:
    """Claimed and released, from one site up to another."""
    last = len(sites) - 1
    chosen = np.minimum(np.arange(first, end, step), last)
    table = demand.table(sites[np.concatenate([[0], chosen, [last]])])
    for column in table:
        column[1:-1][chosen == 0], column[1:-1][chosen == last] = column[0], column[-1]
    return table.claimed[1:-1].data, table.released[1:-1].data  # type: ignore[return-value]


def page_cache() -> Callable[["PagedTable", int], Page]:
    """One for all the tables of a line."""
    return lru_cache(maxsize=_PAGES_KEPT)(PagedTable.work_out)


class PagedTable:
    """It gives the same answers as a search of the whole table."""

    def __init__(self, demand: Demand, sites: Ints, pages: Callable[["PagedTable", int], Page]) -> None:
        self.demand, self._sites, self._pages = demand, sites, pages
        self._claimed, self._released = _times(demand, sites, 0, len(sites) + STEP - 1, STEP)

    def work_out(self, page: int) -> Page:
        return _times(self.demand, self._sites, page * _PAGE, min((page + 1) * _PAGE, len(self._sites)))

    def furthest(self, site: int, target_s: float, end: int) -> int:
        """The last site, up to `end`, at which the block from `site` may end."""
        # The first site has a route setting time of its own, so it bounds no other.
        if site >= STEP and self._released[-(-end // STEP)] <= self._claimed[site // STEP] + target_s:
            return end
        latest = self._pages(self, site // _PAGE)[0][site % _PAGE] + target_s
        if (beyond := bisect_right(self._released, latest)) == len(self._released):
            return end
        page = (beyond - 1) * STEP // _PAGE
        return min(end, page * _PAGE + bisect_right(self._pages(self, page)[1], latest) - 1)

    def allows(self, ends: Ints, target_s: float) -> bool:
        """It is sure, without the whole table, that each site's block may end where `ends` says."""
        furthest = np.maximum.reduceat(ends, np.arange(0, len(ends), STEP))
        claimed, released = np.asarray(self._claimed), np.asarray(self._released)
        # The first site has a route setting time of its own, so the second stands for the others near it.
        first_s = min(self._pages(self, 0)[0][:2])
        soonest = np.append(first_s, claimed[1 : len(furthest)])
        return bool((released[-(-furthest // STEP)] <= soonest + target_s).all())

    def nearest(self, site: int, target_s: float, start: int) -> int:
        """The first site, from `start` on, at which the block to `site` may start."""
        if start >= len(self._sites):
            return start
        if start >= STEP and self._claimed[start // STEP] >= self._released[-(-site // STEP)] - target_s:
            return start
        soonest = self._pages(self, site // _PAGE)[1][site % _PAGE] - target_s
        if (within := bisect_left(self._claimed, soonest, 1)) == len(self._claimed):
            return len(self._sites)
        page = (within - 1) * STEP // _PAGE
        return max(start, page * _PAGE + bisect_left(self._pages(self, page)[0], soonest, int(page == 0)))
