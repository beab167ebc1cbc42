"""A pattern: the order of the placed counters along a track, and which directions each one serves.

Given a pattern, every rule bounds one counter by a rising function of another. So if it can be met at all,
there is one layout with every counter as high as it can be, and lowering counters until no rule objects
finds it.
"""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from designer.network.equipment import Marker
from designer.network.route import BEYOND
from designer.placement.problem.stretch import Stretch
from designer.placement.solving.lane import Lanes, Slot


class OutOfEffortError(Exception):
    """The question is undecided."""


class Effort:
    """Work counted in steps, not seconds, so that results repeat."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfEffortError


@dataclass(frozen=True)
class Placed:
    """The boards placed on a part, as a pattern with its counters' positions."""

    slots: tuple[Slot, ...]
    positions: tuple[int, ...]
    cost: int
    bound: int
    """No layout that meets the same targets costs less."""

    def sites(self, stretch: Stretch) -> list[int]:
        """In the order of travel."""
        return self._sites.get(stretch, [])

    def boards(self) -> Iterator[Marker]:
        return (stretch.board_at(site) for stretch, sites in self._sites.items() for site in sites)

    @cached_property
    def _sites(self) -> dict[Stretch, list[int]]:
        sites: dict[Stretch, list[int]] = {}
        for slot, at in zip(self.slots, self.positions, strict=True):
            for stretch in filter(None, slot[:2]):
                sites.setdefault(stretch, []).append(stretch.site_of(at))
        return {stretch: sorted(own) for stretch, own in sites.items()}


def ordered(counters: Iterable[tuple[int, Slot]]) -> tuple[list[Slot], list[int]]:
    """The pattern of these counters, and their positions."""
    slots, positions, seen = [], [], set[Stretch | None]([None])
    for position, slot in sorted(counters, key=lambda counter: -counter[0]):
        slots.append(Slot(slot.up, slot.down, slot.pinned, (slot.up not in seen, slot.down not in seen)))
        positions.append(position)
        seen.update(slot[:2])
    return slots[::-1], positions[::-1]


def _neighbour(slots: Sequence[Slot], i: int, side: int, step: int) -> int | None:
    """The next slot down or up the line on the same stretch; `side` is 0 for up boards, 1 for down boards."""
    for j in range(i + step, len(slots) if step > 0 else -1, step):
        if slots[j][side] is not None:
            return j if slots[j][side] is slots[i][side] else None
    return None


def settle(
    slots: Sequence[Slot],
    positions: list[int],
    lanes: Lanes,
    effort: Effort,
    *,
    start: int = 0,
    frozen: int = 0,
) -> bool:
    """Lower `positions` to the highest that keep every rule; false if there are none.

    The rules among the slots before `start` already hold. Those that would lower a slot before `frozen` are
    ignored, which relaxes the problem.
    """
    # Lowest first, so that a local dispute is over before its outcome travels up the line.
    count = len(slots)
    queue, queued = list(range(start, count)), set(range(start, count))

    def lowered(j: int, bound: int) -> bool:
        if j < frozen:
            return True
        up, down, pinned, _ = slots[j]
        places = lanes.places(up, down)
        if pinned is not None or not (below := bisect_right(places, bound)):
            return False
        positions[j] = places[below - 1]
        if j not in queued:
            queued.add(j)
            heapq.heappush(queue, j)
        return True

    # Most of a search is spent here, so neighbours are looked for in place.
    while queue:
        effort.left -= 1
        if effort.left < 0:
            raise OutOfEffortError
        queued.discard(i := heapq.heappop(queue))
        slot = slots[i]
        for side in (0, 1):
            if (stretch := slot.down if side else slot.up) is None:
                continue
            lane, j = lanes[stretch], i - 1
            while j >= 0 and slots[j][side] is None:
                j -= 1
            if j >= 0 and slots[j][side] is stretch:
                bound = positions[i] - stretch.spacing
            else:
                j, bound = i, lane.first
            if positions[j] > bound and not lowered(j, bound):
                return False
            if i:
                both_there = slot.pinned is not None and slots[i - 1].pinned is not None
                bound = positions[i] - (0 if both_there else stretch.network.min_section)
                if positions[i - 1] > bound and not lowered(i - 1, bound):
                    return False
            if slot.closes[side]:
                if positions[i] < lane.closing:
                    return False
                continue
            j = i + 1
            while j < count and slots[j][side] is None:
                j += 1
            if j < count and slots[j][side] is stretch:
                bound = lane.after(positions[i])
                if positions[j] > bound and not lowered(j, bound):
                    return False
    return True


def ready_effort(counters: int) -> int:
    """The steps of a quick try."""
    return 200 + 20 * counters


def settles_readily(slots: Sequence[Slot], positions: list[int], lanes: Lanes) -> bool:
    """A quick try; false may also mean undecided."""
    try:
        return settle(slots, positions, lanes, Effort(ready_effort(len(slots))))
    except OutOfEffortError:
        return False


def centre(slots: Sequence[Slot], positions: list[int], lanes: Lanes, sweeps: int = 4) -> None:
    """Move each counter of a settled pattern toward the middle of its room, off the very edge of a target."""
    for i in [*reversed(range(len(slots)))] * sweeps:
        slot, low, high = slots[i], -BEYOND, BEYOND
        if slot.pinned is not None:
            continue
        for side, stretch in enumerate((slot.up, slot.down)):
            if stretch is None:
                continue
            lane, apart = lanes[stretch], stretch.network.min_section
            below, above = _neighbour(slots, i, side, -1), _neighbour(slots, i, side, 1)
            if below is None:
                high = min(high, lane.first)
            else:
                low, high = (
                    max(low, positions[below] + stretch.spacing),
                    min(high, lane.after(positions[below])),
                )
            if above is None:
                low = max(low, lane.closing)
            else:
                low, high = (
                    max(low, lane.before(positions[above])),
                    min(high, positions[above] - stretch.spacing),
                )
            low = max(low, positions[i - 1] + apart) if i else low
            high = min(high, positions[i + 1] - apart) if i + 1 < len(slots) else high
        places = lanes.places(slot.up, slot.down)
        first, end = bisect_left(places, low), bisect_right(places, high)
        if first < end:
            positions[i] = places[(first + end) // 2]
