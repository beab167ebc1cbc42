"""A stretch: the track between two fixed boards of one direction, and where boards may stand on it."""

from collections import OrderedDict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designer.blocking.cliffs import Cliff, cliffs_of
from designer.blocking.headway import Requirement
from designer.blocking.railway import Railway
from designer.case.fields import Direction, sign_of
from designer.dynamics.bars import CLEARANCE_M, approach_bars
from designer.network.equipment import Equipment, Marker
from designer.network.network import Barred, Bars, Network
from designer.network.route import BEYOND, along
from designer.units import METRE, Floats, Ints, mm_from_m

_TABLE_BUDGET = 12_000_000
"""Sites whose blocking times are kept: about 200 MB. Beyond it the least used are worked out again."""
_BATCH = 8192
"""Sites worked out at a time, so that the temporary arrays stay in the processor's cache."""


class Demand(NamedTuple):
    """A scenario that covers a stretch."""

    scenario: int
    requirement: Requirement
    whole_s: float
    """The headway with the stretch as one block."""
    worst_s: float
    """No block inside it needs more."""
    first_setting_s: float


class BlockingTable(NamedTuple):
    """By site: a block from site i to site j needs the headway `released[j] - claimed[i]`."""

    claimed: Floats
    released: Floats


class Tables:
    def __init__(self) -> None:
        self._kept: OrderedDict[tuple[Stretch, int], BlockingTable] = OrderedDict()
        self._size = 0

    def get(self, stretch: "Stretch", demand: Demand) -> BlockingTable:
        key = stretch, demand.scenario
        if (table := self._kept.get(key)) is not None:
            self._kept.move_to_end(key)
            return table
        requirement, sites = demand.requirement, stretch.sites
        table = self._kept[key] = BlockingTable(np.empty(len(sites)), np.empty(len(sites)))
        for start in range(0, len(sites), _BATCH):
            batch = slice(start, start + _BATCH)
            table.claimed[batch] = requirement.claimed(sites[batch], requirement.signalling.route_setting_s)
            table.released[batch] = requirement.released(sites[batch])
        table.claimed[0] += requirement.signalling.route_setting_s - demand.first_setting_s
        self._size += len(sites)
        while self._size > _TABLE_BUDGET and len(self._kept) > 1:
            self._size -= len(self._kept.popitem(last=False)[1].claimed)
        return table


@dataclass(eq=False)
class Stretch:
    """Its sites are the start board, each whole metre where a board may stand, and the end board."""

    network: Network
    start: Marker
    end: Marker
    bars: list[Barred]
    fixed_counters: Ints
    """As the position of the board that each would serve."""
    tables: Tables
    section_tolerance: float
    demands: list[Demand] = field(default_factory=list)
    cliffs: set[Cliff] = field(default_factory=set)
    longest: dict[Hashable, "memoryview[int]"] = field(default_factory=dict)
    """The last table of the furthest site under the length rules; it seldom changes with the targets."""

    @property
    def track(self) -> str:
        return self.end.track

    @property
    def direction(self) -> Direction:
        return self.end.direction

    @cached_property
    def spacing(self) -> int:
        """The least distance between two placed boards, whose counters must also stand apart."""
        return max(self.network.min_block, self.network.min_section)

    @cached_property
    def most_boards(self) -> int:
        return (self.end.position - self.start.position) // max(self.spacing, METRE) + 1

    @cached_property
    def sites(self) -> Ints:
        start, end, clear = self.start.position, self.end.position, max(self.network.min_block, 1)
        places = np.arange(-(-(start + clear) // METRE) * METRE, end - clear + 1, METRE, dtype=np.int64)
        allowed = self.lawful(places)
        for cliff in self.cliffs:
            allowed[places.searchsorted(cliff.start) : places.searchsorted(cliff.end, "right")] = False
        return np.concatenate([[start], places[allowed], [end]])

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
        """The line positions of the counters of the free sites, by rising kilometre."""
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

    def table(self, demand: Demand) -> BlockingTable:
        return self.tables.get(self, demand)

    def site_of(self, counter: int) -> int:
        return int(self.sites.searchsorted(sign_of(self.direction) * counter - self.network.overlap))

    def counter_of(self, site: int) -> int:
        return sign_of(self.direction) * (int(self.sites[site]) + self.network.overlap)

    def board_at(self, site: int) -> Marker:
        if site in (0, self.last):
            return self.end if site else self.start
        return Marker.along(self.track, self.direction, int(self.sites[site]))

    def bars_between(self, start: Marker, end: Marker) -> str:
        """In words; empty if there is none."""
        bars = (bar.what for bar in self.bars if bar.start < end.position and bar.end > start.position)
        return " or ".join(dict.fromkeys(bars))

    def headway_with(self, demand: Demand, sites: Sequence[int]) -> float:
        """With boards at these free sites, in order."""
        if not sites:
            return demand.whole_s
        claimed, released = self.table(demand)
        return float((released[[*sites, self.last]] - claimed[[0, *sites]]).max())


def usual_bars(railway: Railway) -> Bars:
    """The rules' bars, and those that keep the runs as they are and each counter on its track."""
    network, approaches = railway.network, approach_bars(railway.runs.values())

    def bars(track: str, direction: Direction) -> Iterator[Barred]:
        yield from railway.rule_bars(track, direction)
        yield from approaches.get((track, direction), ())
        end = along(network.tracks[track], direction)[1]
        yield Barred(end - network.overlap, BEYOND, "the last overlap of the track", "off_track")

    return bars


def stretches_of(railway: Railway, fixed: Equipment, bars: Bars | None = None) -> list[Stretch]:
    """By track and direction, in the order of travel. `bars` replaces the rules on barred places."""
    tables, bars = Tables(), bars or usual_bars(railway)
    stretches = {
        stretch.end: stretch
        for track, direction in railway.network.used
        for stretch in _on_track(railway.network, fixed, track, direction, tables, bars)
    }
    boards_by_route = railway.boards_by_route(fixed)
    plain_s, clearance = railway.case.signalling.route_setting_s, mm_from_m(railway.case.rules.clearance_m)
    for scenario, requirement in enumerate(railway.requirements):
        boards = boards_by_route[requirement.pairing.follower.route]
        positions = np.array([board.position for board in boards])
        settings = requirement.setting_s(positions[:-1], positions[1:]).tolist()
        wholes = requirement.block_headways(positions).tolist()
        cliffs = list(cliffs_of(requirement, max(clearance, mm_from_m(CLEARANCE_M)), clearance))
        starts, ends = np.array([(cliff.start, cliff.end) for cliff in cliffs], np.int64).reshape(-1, 2).T
        for cliff, first, last in zip(
            cliffs, positions.searchsorted(starts), positions.searchsorted(ends), strict=True
        ):
            for i in range(max(first, 1), min(last + 1, len(boards))):
                if wholes[i - 1] > -np.inf:
                    stretches[boards[i]].cliffs.add(cliff)
        for board, whole, setting in zip(boards[1:], wholes, settings, strict=True):
            if whole > -np.inf:
                demand = Demand(scenario, requirement, whole, whole + max(plain_s - setting, 0), setting)
                stretches[board].demands.append(demand)
    return list(stretches.values())


def _on_track(
    network: Network, fixed: Equipment, track: str, direction: Direction, tables: Tables, barred: Bars
) -> Iterator[Stretch]:
    bars = list(barred(track, direction))
    starts, ends = np.array([bar[:2] for bar in bars], np.int64).reshape(-1, 2).T
    counters = np.sort(sign_of(direction) * np.array(fixed.counters_on(track), np.int64)) - network.overlap
    for start, end in pairwise([*network.entry_boards(track, direction), *fixed.facing(track, direction)]):
        inside = [bars[i] for i in np.flatnonzero((starts < end.position) & (ends > start.position))]
        near = counters[counters.searchsorted(start.position) : counters.searchsorted(end.position, "right")]
        yield Stretch(network, start, end, inside, near, tables, network.case.rules.section_tolerance)
