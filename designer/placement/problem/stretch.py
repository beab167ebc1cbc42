"""A stretch: the track up to one given board from those before it, and where boards may stand on it."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from designer.blocking.cliffs import Cliff
from designer.case.fields import Direction, sign_of
from designer.network.bars import Barred
from designer.network.equipment import Marker
from designer.network.network import Network
from designer.network.roads import Where
from designer.placement.problem.demand import BlockingTable, Demand, Family, Tables, families_of
from designer.placement.problem.paging import PagedTable
from designer.units import METRE, Ints


@dataclass(eq=False)
class Stretch:
    """Its sites are the start board, each whole metre where a board may stand, and the end board.

    Positions are along the direction of the end board, on its road. The free sites all lie in its gap.
    Where several boards start the stretch, as at a merge, `start` is the furthest back.
    """

    network: Network
    start: Marker
    end: Marker
    length: int
    """From `start` to `end`."""
    has_first_block: bool
    """False where no board leads to it, so that `start` is only where the track does."""
    free: tuple[int, int]
    """The first and last position that the neighbouring boards and the gap leave."""
    bars: list[Barred]
    fixed_counters: Ints
    """As the position of the board that each would serve."""
    tables: Tables
    section_tolerance: float
    demands: list[Demand] = field(default_factory=list)
    cliffs: set[Cliff] = field(default_factory=set)
    longest: dict[Hashable, "memoryview[int]"] = field(default_factory=dict)
    """The last table of the furthest site under the length rules; it seldom changes with the targets."""
    paged: dict[Demand, PagedTable] = field(default_factory=dict)
    """By the first of each family, where the whole tables would not fit in memory."""

    @property
    def road(self) -> str:
        return self.end.road

    @cached_property
    def direction(self) -> Direction:
        return self.end.direction

    @cached_property
    def spacing(self) -> int:
        """The least distance between two placed boards, whose counters must also stand apart."""
        return max(self.network.min_block, self.network.min_section)

    @cached_property
    def most_boards(self) -> int:
        return self.length // max(self.spacing, METRE - 1) + 1

    @cached_property
    def sites(self) -> Ints:
        places = self.network.roads[self.road].whole_metres(self.direction, *self.free)
        allowed = self.lawful(places)
        for cliff in self.cliffs:
            allowed[places.searchsorted(cliff.start) : places.searchsorted(cliff.end, "right")] = False
        return np.concatenate([[self.end.position - self.length], places[allowed], [self.end.position]])

    def lawful(self, places: Ints) -> NDArray[np.bool_]:
        """Which of these rising places are outside every bar, and clear of the counters that are there."""
        allowed, apart = np.ones(len(places), bool), self.network.min_section
        crowded = [span for at in self.fixed_counters for span in ((at - apart, at), (at, at + apart))]
        for low, high in [*((bar.start, bar.end) for bar in self.bars), *crowded]:
            allowed[places.searchsorted(low, "right") : places.searchsorted(high)] = False
        return allowed

    @cached_property
    def last(self) -> int:
        """The site of the end board."""
        return len(self.sites) - 1

    @cached_property
    def counters(self) -> Ints:
        """The counters of the free sites, by the road's rising coordinate."""
        positions = self.sites[1:-1] + self.network.overlap
        return positions if self.direction == "up" else -positions[::-1]

    @cached_property
    def served(self) -> list[int]:
        """Those of `counters` that are already there: a board at one of them costs no counter."""
        sites = self.sites[1:-1]
        there = [
            at
            for at in self.fixed_counters.tolist()
            if sites.searchsorted(at, "right") > sites.searchsorted(at)
        ]
        return sorted(sign_of(self.direction) * (at + self.network.overlap) for at in there)

    @cached_property
    def families(self) -> list[Family]:
        return families_of(self.demands)

    @cached_property
    def _firsts(self) -> set[Demand]:
        """Those whose whole tables the search needs anyway."""
        return {family.first for family in self.families}

    @cached_property
    def wholes(self) -> list[tuple[int, float]]:
        """For each demand: its scenario, and the headway with the stretch as one block."""
        return [(demand.scenario, demand.whole_s) for demand in self.demands]

    @cached_property
    def too_long(self) -> bool:
        """As one block, for `max_block_m`."""
        longest = self.network.max_block
        return longest is not None and self.has_first_block and self.length > longest

    def table(self, demand: Demand) -> BlockingTable:
        return self.tables.get(demand, self.sites)

    def site_of(self, counter: int) -> int:
        return bisect_left(self.sites.data, sign_of(self.direction) * counter - self.network.overlap)

    def counter_of(self, site: int) -> int:
        return sign_of(self.direction) * (int(self.sites[site]) + self.network.overlap)

    def board_at(self, site: int) -> Marker:
        if site in (0, self.last):
            return self.end if site else self.start
        return Marker.along(self.road, self.direction, int(self.sites[site]))

    def where(self, site: int) -> Where:
        return self.network.where(self.board_at(site))

    @property
    def extent(self) -> str:
        start, end = self.network.where(self.start), self.network.where(self.end)
        return f"track {end.track!r} from {start} to {end}"

    def bars_between(self, first: int, second: int) -> str:
        """Between two sites, in words; empty if there is none."""
        bars = (
            bar.what for bar in self.bars if bar.start < self.sites[second] and bar.end > self.sites[first]
        )
        return " or ".join(dict.fromkeys(bars))

    def times_at(self, demand: Demand, sites: Sequence[int]) -> BlockingTable:
        """Those of the start board, these free sites, and the end board."""
        chosen = np.array([0, *sites, self.last])
        if self.paged or demand not in self._firsts:
            return demand.table(self.sites[chosen])
        claimed, released = self.table(demand)
        return BlockingTable(claimed[chosen], released[chosen])

    def headway_with(self, demand: Demand, sites: Sequence[int]) -> float:
        """With boards at these free sites, in order."""
        if not sites:
            return demand.whole_s
        if self.paged or demand not in self._firsts:
            claimed, released = self.times_at(demand, sites)
            return float((released[1:] - claimed[:-1]).max())
        times, longest, start = self.table(demand), -inf, 0
        starts, ends = times.claimed.data, times.released.data
        for end in (*sites, self.last):
            if (needed := ends[end] - starts[start]) > longest:
                longest = needed
            start = end
        return longest

    def headways_with(self, sites: Sequence[int]) -> list[tuple[int, float]]:
        """As `wholes`, but with boards at these free sites."""
        if not sites:
            return self.wholes
        return [
            (scenario, first_s + extra_s)
            for family in self.families
            for first_s in [self.headway_with(family.first, sites)]
            for scenario, extra_s in family.members
        ]
