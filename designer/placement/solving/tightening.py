"""One pattern under a rising margin.

It is `Part.tightened` and `MarginTargets.rated` in one, with all that does not depend on the margin worked
out beforehand: a trade-off tries a hundred thousand margins.
"""

from bisect import bisect_left, bisect_right
from math import inf
from typing import NamedTuple

from designer.placement.problem.block_limits import SLACK_S, length_limits
from designer.placement.problem.stretch import Stretch
from designer.placement.solving.lane import all_places
from designer.placement.solving.part import Part
from designer.placement.solving.pattern import Placed, ready_effort

_Row = tuple["memoryview[float]", "memoryview[float]", float, float]
"""Claimed and released by site; the target that falls with the margin, and the one that stays."""


class _Block(NamedTuple):
    """Its ends are indices into the list of sites, which has one for each board."""

    start: int
    end: int
    rows: list[_Row]
    longest: "memoryview[int] | None"
    up: bool
    upper: int
    """The slot at its higher kilometre; -1 where that board is given."""
    counters: "memoryview[int]"


class _Counter(NamedTuple):
    places: "memoryview[int] | None"
    """None if it is there already."""
    boards: list[tuple[int, bool, "memoryview[int]"]]
    """For each: its index among the sites, whether it faces up, and its stretch's counters."""
    below: list[tuple[int, int]]
    """The slots that must stay below it, and by how much."""
    block: int
    """The first block that ends at it."""


def suits(part: Part) -> bool:
    return not any(stretch.section_tolerance or stretch.paged for stretch in part.stretches)


class Tightening:
    def __init__(self, part: Part, placed: Placed, base: list[float], follows: list[bool]) -> None:
        self._placed, self._positions = placed, list(placed.positions)
        self._sites: list[int] = []
        self._blocks: list[_Block] = []
        self._counters: list[_Counter] = []
        # For each stretch so far: the highest slot on it, the index of that board's site, and its rows.
        highest: dict[Stretch, tuple[int, int, list[_Row]]] = {}
        sites, slots = self._sites, placed.slots
        for i, (slot, at) in enumerate(zip(slots, placed.positions, strict=True)):
            places = None if slot.pinned is not None else all_places(slot.up, slot.down, part.common)
            counter = _Counter(places, [], [], len(self._blocks))
            for up, stretch in ((True, slot.up), (False, slot.down)):
                if stretch is None:
                    continue
                if stretch in highest:
                    lower, board, rows = highest[stretch]
                    counter.below.append((lower, stretch.spacing))
                else:
                    board, rows = len(sites), _rows(stretch, base, follows)
                    sites.append(0 if up else stretch.last)
                counter.boards.append((len(sites), up, stretch.counters.data))
                self._add_block(stretch, board, len(sites), rows, i)
                highest[stretch] = i, len(sites), rows
                sites.append(stretch.site_of(at))
            if i:
                both_there = slot.pinned is not None and slots[i - 1].pinned is not None
                counter.below.append((i - 1, 0 if both_there else part.stretches[0].network.min_section))
            self._counters.append(counter)
        for stretch, (_, board, rows) in highest.items():
            self._add_block(stretch, board, len(sites), rows, -1)
            sites.append(stretch.last if stretch.direction == "up" else 0)
        self._most_s = min(
            (
                base[scenario] - whole_s
                for stretch in part.stretches
                if stretch not in highest
                for scenario, whole_s in stretch.wholes
                if follows[scenario]
            ),
            default=inf,
        )
        """No margin above it can be reached."""
        self.margin_s = inf
        """With the counters where they now are."""
        self._rate()

    def _add_block(self, stretch: Stretch, lower: int, higher: int, rows: list[_Row], upper: int) -> None:
        up = stretch.direction == "up"
        start, end = (lower, higher) if up else (higher, lower)
        self._blocks.append(
            _Block(start, end, rows, length_limits(stretch), up, upper, stretch.counters.data)
        )

    @property
    def placed(self) -> Placed:
        return Placed(self._placed.slots, tuple(self._positions), self._placed.cost, self._placed.bound)

    def reach(self, margin_s: float) -> float | None:
        """Lower the counters for this margin, and give the one that they then have; none if it fails."""
        if margin_s > self._most_s + SLACK_S:
            return None
        positions, sites, blocks = self._positions[:], self._sites[:], self._blocks
        at, count, effort = 0, len(blocks), ready_effort(len(positions)) - len(positions)
        while at < count:
            start, end, rows, longest, up, upper, counters = blocks[at]
            at += 1
            first, last = sites[start], sites[end]
            if longest is not None and longest[first] < last:
                first, last = (first, longest[first]) if up else (bisect_left(longest, last, 1), last)
            for claimed, released, target, staying in rows:
                target -= margin_s
                target = (target if target < staying else staying) + SLACK_S
                if released[last] > claimed[first] + target:
                    if upper < 0:
                        return None
                    if up:
                        last = bisect_right(released, claimed[first] + target, 0, last) - 1
                    else:
                        first = bisect_left(claimed, released[last] - target, first)
                        if first > len(counters):
                            return None
            if first == sites[start] and last == sites[end]:
                continue
            if upper < 0 or (index := last - 1 if up else len(counters) - first) < 0:
                return None
            lowering = [(upper, counters[index])]
            while lowering:
                slot, bound = lowering.pop()
                if positions[slot] <= bound:
                    continue
                places, boards, below, block = self._counters[slot]
                effort -= 1
                if places is None or effort < 0 or not (index := bisect_right(places, bound)):
                    return None
                positions[slot] = position = places[index - 1]
                for board, faces_up, own in boards:
                    if len(boards) > 1:
                        index = bisect_left(own, position) + 1
                    sites[board] = index if faces_up else len(own) + 1 - index
                for other, gap in below:
                    if positions[other] > position - gap:
                        lowering.append((other, position - gap))
                # The blocks that end at it only get shorter, but those above a lower slot were passed.
                if slot != upper and block < at:
                    at = block
        self._positions, self._sites = positions, sites
        self._rate()
        return max(self.margin_s, margin_s)

    def _rate(self) -> None:
        """The highest block of a stretch can only grow, so its margin is the most that is left to be had."""
        least = most = self._most_s
        sites = self._sites
        for start, end, rows, _, _, upper, _ in self._blocks:
            first, last = sites[start], sites[end]
            for claimed, released, target, _ in rows:
                if (margin := target - (released[last] - claimed[first])) < most:
                    least, most = margin if margin < least else least, margin if upper < 0 else most
        self.margin_s, self._most_s = least, most


def _rows(stretch: Stretch, base: list[float], follows: list[bool]) -> list[_Row]:
    rows = []
    for family in stretch.families:
        falling = staying = inf
        for scenario, extra_s in family.members:
            if follows[scenario]:
                falling = min(falling, base[scenario] - extra_s)
            else:
                staying = min(staying, base[scenario] - extra_s)
        if falling < inf or staying < family.first.worst_s:
            claimed, released = stretch.table(family.first)
            rows.append((claimed.data, released.data, falling, staying))
    return rows  # type: ignore[return-value]
