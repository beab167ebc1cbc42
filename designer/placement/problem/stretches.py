"""Cutting a network into stretches at the boards that are given."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from designer.blocking.cliffs import cliffs_of
from designer.blocking.headway import Requirement
from designer.blocking.railway import Railway
from designer.case.fields import Direction, sign_of
from designer.dynamics.bars import CLEARANCE_M, approach_bars
from designer.network.bars import Barred, Bars, element_bars
from designer.network.blocks import Blocks
from designer.network.elements import Spot
from designer.network.equipment import Equipment, Marker
from designer.network.gaps import Gap
from designer.network.network import Network
from designer.network.route import BEYOND
from designer.network.sections import Sections
from designer.network.ways import Lengths, Ways
from designer.placement.problem.demand import Demand, Tables
from designer.placement.problem.stretch import Stretch
from designer.units import Ints, mm_from_m


def usual_bars(railway: Railway) -> Bars:
    """The rules' bars, and those that keep the runs as they are and each counter on its track."""
    network, approaches = railway.network, approach_bars(railway.all_runs)

    def bars(road: str, direction: Direction) -> Iterator[Barred]:
        yield from element_bars(network, road, direction, network.overlap)
        yield from railway.rule_bars(road, direction)
        yield from approaches.get((road, direction), ())
        end = network.topology.end_ahead(Spot(road, direction, 0))
        last = end.position - network.overlap - network.min_section * (end in network.topology.buffers)
        yield Barred(last, BEYOND, "the last overlap of the track", "off_track")

    return bars


def stretches_of(railway: Railway, given: Equipment, bars: Bars | None = None) -> list[Stretch]:
    """By road and direction, in the order of travel. `bars` replaces the rules on barred places."""
    cutter = _Cutter(
        railway.network, given, railway.pairer.sections, railway.equipment, bars or usual_bars(railway)
    )
    stretches = {
        s.end: s for gap, direction in railway.network.signalled for s in cutter.in_gap(gap, direction)
    }
    blocks, clearance = railway.blocks(given), mm_from_m(railway.case.rules.clearance_m)
    for scenario, requirement in enumerate(railway.requirements):
        for move in requirement.moves:
            _add_demands(
                stretches, scenario, requirement, move, blocks(requirement.pairing.followers[move]), clearance
            )
    return list(stretches.values())


def _add_demands(
    stretches: dict[Marker, Stretch],
    scenario: int,
    requirement: Requirement,
    move: int,
    blocks: Blocks,
    clearance: int,
) -> None:
    setting, start_s = requirement.starts(move, blocks)
    near, far = blocks.counters[:-1], blocks.counters[1:]
    for encounter in (each for each in requirement.pairing.encounters if each.follower == move):
        claimed, released = (
            requirement.claimed(encounter, start_s, near),
            requirement.released(encounter, far),
        )
        covered = (released - claimed > -np.inf) & (near < far)
        for i in np.flatnonzero(covered).tolist():
            stretch = stretches[blocks.boards[i + 1]]
            offset = stretch.end.position - int(blocks.at[i + 1])
            figures = float(claimed[i]), float(released[i]), float(setting[i])
            stretch.demands.append(
                Demand(scenario, requirement, encounter, offset, int(blocks.at[i]) + offset, *figures)
            )
        for cliff in cliffs_of(requirement, encounter, max(clearance, mm_from_m(CLEARANCE_M)), clearance):
            first, last = blocks.at.searchsorted([cliff.start, cliff.end])
            for i in (i for i in range(max(first, 1), min(last + 1, len(blocks.at))) if covered[i - 1]):
                offset = blocks.boards[i].position - int(blocks.at[i])
                stretches[blocks.boards[i]].cliffs.add(
                    cliff._replace(start=cliff.start + offset, end=cliff.end + offset)
                )


class _Cutter:
    def __init__(
        self, network: Network, given: Equipment, sections: Sections, paired: Equipment, bars: Bars
    ) -> None:
        """`sections` are those of the equipment `paired`, on which the scenarios' trains were paired."""
        self._network, self._given, self._sections, self._paired = network, given, sections, paired
        self._tables, self._barred = Tables(), bars
        self._bars = cache(self._bars_of)
        self._before: dict[Marker, dict[Marker, Lengths]] = {}
        for (start, end), lengths in Ways(network, given).blocks().items():
            self._before.setdefault(end, {})[start] = lengths

    def _bars_of(self, road: str, direction: Direction) -> tuple[list[Barred], Ints]:
        bars = list(self._barred(road, direction))
        return bars, np.array([bar[:2] for bar in bars], np.int64).reshape(-1, 2).T

    def in_gap(self, gap: Gap, direction: Direction) -> Iterator[Stretch]:
        network, (low, high) = self._network, gap.along(direction)
        ends = self._given.between(gap.road, direction, low, high)
        if (buffer := Spot(gap.road, direction, high)) in network.topology.buffers and Marker.along(
            *buffer
        ) not in ends:
            ends = [*ends, Marker.along(*buffer)]
        first, last = self._plain_part(gap, direction)
        bars, (bar_starts, bar_ends) = self._bars(gap.road, direction)
        for previous, end in zip([None, *ends], ends, strict=False):
            before, clear = self._before.get(end, {}), max(network.min_block, 1)
            signalled = {start: lengths.longest for start, lengths in before.items() if lengths.longest >= 0}
            start = max(
                signalled,
                key=lambda b: (signalled[b], b.road == end.road),
                default=Marker.along(gap.road, direction, low),
            )
            length = signalled.get(start, end.position - low)
            nearest = end.position - min((lengths.shortest for lengths in before.values()), default=BEYOND)
            free = max(first, nearest + clear, end.position - length + 1), min(last, end.position - clear)
            if previous and previous in self._given.overlaps:
                free = (
                    max(free[0], previous.position + self._given.overlaps[previous] - network.overlap + 1),
                    free[1],
                )
            if end in self._given.overlaps:
                free = free[0], min(free[1], end.position + self._given.overlaps[end] - network.overlap - 1)
            entering = (
                previous is None
                and not gap.behind(direction)
                and network.topology.is_open(Spot(gap.road, direction, low).turned_round())
            )
            inside = np.flatnonzero((bar_starts < end.position) & (bar_ends > end.position - length))
            counters = self._given.counters_between(
                gap.road,
                direction,
                end.position - length,
                end.position + network.overlap + network.min_section,
            )
            yield Stretch(
                network,
                start,
                end,
                length,
                bool(signalled),
                (0, -1) if gap.in_throat or entering else free,
                [bars[i] for i in inside],
                np.array(counters, np.int64) - network.overlap,
                self._tables,
                network.case.rules.section_tolerance,
            )

    def _plain_part(self, gap: Gap, direction: Direction) -> tuple[int, int]:
        """Where boards leave the elements' sections whole, which in a kept layout can reach into the gap."""
        network, (low, high), sign = self._network, gap.along(direction), sign_of(direction)
        counters = self._paired.counters_between(gap.road, direction, low, high) or [BEYOND, -BEYOND]
        first, last = low + network.roads[gap.road].is_ring, high
        if self._sections.has_element(self._sections.at(gap.road, sign * (low + 0.5))):
            first = max(first, counters[0] - network.overlap)
        if self._sections.has_element(self._sections.at(gap.road, sign * (high - 0.5))):
            last = counters[-1] - network.overlap
        if Spot(gap.road, direction, low).turned_round() in network.topology.buffers:
            first = max(first, low + network.min_section - network.overlap)
        return first, last
