"""The exact least cost of one stretch: a shortest path over its sites, a whole front at a time."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designer.placement.problem.block_limits import BlockLimits
from designer.units import Ints


class Weights(NamedTuple):
    """Costs as integers, so that ties are exact."""

    board: int
    counter: int


class Path(NamedTuple):
    sites: list[int] | None
    """Of the placed boards, in the order of travel; none if no layout meets the targets."""
    furthest: int
    """The last site that any chain of blocks gets to."""


def cheapest_path(
    limits: BlockLimits,
    weights: Weights,
    allowed: NDArray[np.bool_] | None = None,
    served: list[int] | None = None,
) -> Path:
    """`allowed` masks the sites; `served` lists those that have a counter already."""
    stretch = limits.stretch
    if not limits.needs_boards:
        return Path([], stretch.last)
    soonest, furthest = limits.soonest_of_all, limits.furthest_of_all
    unseen = np.ones(stretch.last + 1, bool) if allowed is None else allowed.copy()
    has_counter = np.zeros(stretch.last + 1, bool)
    has_counter[[stretch.site_of(at) for at in stretch.served] if served is None else served] = True

    # A site's price does not depend on where the block before it starts, so its first visit is its cheapest.
    fronts: list[tuple[Ints, int]] = [(np.array([0]), -1)]
    queue, end = [(0, 0)], 0
    while queue:
        cost, front = heapq.heappop(queue)
        sites = fronts[front][0]
        sites = sites[furthest[sites] >= soonest[sites]]
        if not len(sites):
            continue
        if (end := max(end, int(furthest[sites[-1]]))) == stretch.last:
            return Path(_traced(fronts, front, limits), end)
        reached = _union(soonest[sites], furthest[sites])
        reached = reached[unseen[reached]]
        unseen[reached] = False
        free = has_counter[reached]
        for part, price in (
            (reached[free], weights.board),
            (reached[~free], weights.board + weights.counter),
        ):
            if len(part):
                heapq.heappush(queue, (cost + price, len(fronts)))
                fronts.append((part, front))
    return Path(None, end)


def _union(firsts: Ints, lasts: Ints) -> Ints:
    """Every site in the given ranges, whose ends both rise."""
    gaps = (firsts[1:] > lasts[:-1] + 1).nonzero()[0]
    if not len(gaps):
        return np.arange(firsts[0], lasts[-1] + 1)
    runs = zip([firsts[0], *firsts[gaps + 1].tolist()], [*lasts[gaps].tolist(), lasts[-1]], strict=True)
    return np.concatenate([np.arange(first, last + 1) for first, last in runs])


def _traced(fronts: list[tuple[Ints, int]], front: int, limits: BlockLimits) -> list[int]:
    path = [limits.stretch.last]
    while front > 0:
        sites, front = fronts[front]
        fits = (limits.soonest_of_all[sites] <= path[-1]) & (limits.furthest_of_all[sites] >= path[-1])
        path.append(int(sites[fits][-1]))
    return path[:0:-1]
