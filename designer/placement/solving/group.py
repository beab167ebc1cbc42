"""The least-cost layout of stretches that need boards and whose counters can meet."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from designer.placement.problem.stretch import Stretch
from designer.placement.solving.lane import Lanes, Slot
from designer.placement.solving.one_way import Weights, cheapest_path
from designer.placement.solving.pattern import (
    Effort,
    OutOfEffortError,
    Placed,
    ordered,
    settle,
    settles_readily,
)
from designer.placement.solving.relaxation import Chains, Relaxed
from designer.placement.solving.two_way import PatternSearch


class Group:
    def __init__(self, stretches: list[Stretch], lanes: Lanes, weights: Weights, *, least: bool) -> None:
        """Without `least`, any layout will do."""
        self.stretches, self.lanes, self.weights, self._least = stretches, lanes, weights, least
        self.chains: Chains = (
            [lanes[stretch] for stretch in stretches if stretch.direction == "up"],
            [lanes[stretch] for stretch in stretches if stretch.direction == "down"],
        )

    def place(self, relaxed: Relaxed, at_most: float, effort: int) -> Placed | None:
        slots, positions = ordered(relaxed.counters())
        if settles_readily(slots, positions, self.lanes):
            return Placed(tuple(slots), tuple(positions), relaxed.cost, relaxed.cost)
        if (paths := self._alone()) is None:
            return None
        if len(paths) == 1:
            placed = self._placed(paths)
            return replace(placed, bound=placed.cost) if placed.cost <= at_most else None
        return self._search(max(relaxed.cost, self._bound_from(paths)), paths, at_most, effort)

    def is_feasible(self) -> bool | None:
        """Whether it has any layout, as far as placing one direction at a time tells."""
        if (paths := self._alone()) is None:
            return False
        return len(paths) == 1 or any(self._in_turn(side, paths) for side in (0, 1)) or None

    def _alone(self) -> dict[Stretch, list[int]] | None:
        """The cheapest sites of each stretch by itself; none if one has no layout even so."""
        paths = {}
        for stretch in self.stretches:
            if not (sites := cheapest_path(self.lanes[stretch].limits, self.weights).sites):
                return None
            paths[stretch] = sites
        return paths

    def _bound_from(self, paths: dict[Stretch, list[int]]) -> int:
        """Each direction needs its own boards, and the one that needs more needs that many counters."""
        if any(stretch.served for stretch in paths):
            return 0  # then the cheapest path need not be the one with the fewest boards
        up, down = (sum(len(paths[lane.stretch]) for lane in chain) for chain in self.chains)
        return self.weights.board * (up + down) + self.weights.counter * max(up, down)

    def _search(
        self, bound: int, paths: dict[Stretch, list[int]], at_most: float, steps: int
    ) -> Placed | None:
        if bound > at_most:
            return None
        self.lanes.drop_dead_ends(self.stretches)
        turns = (self._in_turn(side, paths) for side in (0, 1))
        found = (placed for placed in turns if placed and placed.cost <= at_most)
        best = min(found, key=lambda placed: placed.cost, default=None) if self._least else next(found, None)
        if not steps or (best and not self._least):
            return best and replace(best, bound=bound)
        below = best.cost if best else at_most + 1
        size = sum(map(len, paths.values()))
        with suppress(OutOfEffortError):
            search = PatternSearch(self.chains, self.lanes, self.weights, Effort(20_000 + 500 * size))
            if bound < below and (state := search.good(below)):
                best, below = Placed(state.slots, tuple(state.positions), state.cost, bound), state.cost
                if not self._least:
                    return best
        with suppress(OutOfEffortError):
            effort, memory = Effort(steps), 2
            search = PatternSearch(self.chains, self.lanes, self.weights, effort)
            while bound < below:
                if (state := search.least(memory, below)) is None:
                    return best and replace(best, bound=best.cost)
                bound, memory = max(bound, state.cost), 2 * memory
                if settle(state.slots, state.positions, self.lanes, effort):
                    return Placed(state.slots, tuple(state.positions), state.cost, bound)
        return best and replace(best, bound=bound)

    def _in_turn(self, side: int, paths: dict[Stretch, list[int]]) -> Placed | None:
        """One direction as it would be alone, then the other round its counters."""
        chosen = {lane.stretch: paths[lane.stretch] for lane in self.chains[side]}
        counters = [stretch.counter_of(site) for stretch, sites in chosen.items() for site in sites]
        for lane in self.chains[1 - side]:
            stretch, apart = lane.stretch, lane.stretch.network.min_section
            allowed, served = np.ones(stretch.last + 1, bool), [stretch.site_of(at) for at in stretch.served]
            for at in counters:
                edges = sorted(stretch.site_of(at + offset) for offset in (1 - apart, apart - 1))
                for site in range(max(edges[0], 1), min(edges[1] + 1, stretch.last)):
                    if (distance := abs(stretch.counter_of(site) - at)) == 0:
                        served.append(site)
                    elif distance < apart:
                        allowed[site] = False
            if (sites := cheapest_path(lane.limits, self.weights, allowed, served).sites) is None:
                return None
            chosen[stretch] = sites
        return self._placed(chosen)

    def _placed(self, paths: dict[Stretch, list[int]]) -> Placed:
        counters: list[tuple[int, Slot]] = []
        new: dict[int, Slot] = {}
        for stretch, sites in paths.items():
            up, down = (stretch, None) if stretch.direction == "up" else (None, stretch)
            for at in map(stretch.counter_of, sites):
                if at in stretch.served:
                    counters.append((at, Slot(up, down, at)))
                else:
                    other = new.get(at, Slot(None, None))
                    new[at] = Slot(up or other.up, down or other.down)
        slots, positions = ordered([*counters, *new.items()])
        cost = self.weights.board * sum(map(len, paths.values())) + self.weights.counter * len(new)
        return Placed(tuple(slots), tuple(positions), cost, 0)
