"""The least cost if blocks and sections could be as short as they like: a lower bound, and mostly the answer.

Without minimum lengths it never hurts to have come further. So the direction that needs a counter sooner
takes one as late as it can: alone, at a counter that is there already, or shared with the other direction.
"""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from designer.limits import current, enforce
from designer.network.route import BEYOND
from designer.placement.solving.lane import Lane, Lanes, Slot, at_or_below
from designer.placement.solving.one_way import Weights

Chains = tuple[Sequence[Lane], Sequence[Lane]]
"""The up lanes and the down lanes that need boards, each by rising kilometre."""

Need = tuple[int, int]
"""The lane that a direction has got to, and the highest place for its next counter; `BEYOND` when done."""

Trail = tuple[int, Slot, "Trail"] | None


class Relaxed(NamedTuple):
    cost: int
    trail: Trail
    steps: int

    def counters(self) -> Iterator[tuple[int, Slot]]:
        trail = self.trail
        while trail:
            position, slot, trail = trail
            yield position, slot


def opening(chain: Sequence[Lane], lane: int) -> Need:
    return lane, chain[lane].first if lane < len(chain) else BEYOND


def _after(chain: Sequence[Lane], need: Need, counter: int) -> Need | None:
    """The need once a counter stands there; none if that gains nothing."""
    if counter == -BEYOND:
        return None
    lane = chain[need[0]]
    if counter >= lane.closing:
        return opening(chain, need[0] + 1)
    return (need[0], bound) if (bound := lane.after(counter)) > need[1] else None


def relax(
    chains: Chains, lanes: Lanes, weights: Weights, start: tuple[Need, Need] | None = None
) -> Relaxed | None:
    """None if not even the relaxed problem has a layout."""
    if any(lane.first == -BEYOND for chain in chains for lane in chain):
        return None
    up, down = start or (opening(chains[0], 0), opening(chains[1], 0))
    queue: list[tuple[int, int, int, Need, Need, Trail]] = [(0, 0, 0, up, down, None)]
    # The best bounds so far, as a staircase: rising for up, falling for down.
    ups: list[int] = []
    downs: list[int] = []
    steps, price_of_one = 0, weights.board + weights.counter
    room = sum(lane.stretch.most_boards for chain in chains for lane in chain)
    most = min(room, current().boards) * price_of_one
    while queue:
        cost, _, _, up, down, trail = heapq.heappop(queue)
        if cost > most:
            enforce("boards", min(room, cost // price_of_one + 1), "the layout would need at least {} boards")
            return None  # more than the minimum lengths leave room for
        if up[1] == down[1] == BEYOND:
            return Relaxed(cost, trail, steps)
        i = bisect_left(ups, up[1])
        if i < len(ups) and -downs[i] >= down[1]:
            continue
        beaten = slice(bisect_left(downs, -down[1], 0, i), bisect_right(ups, up[1]))
        ups[beaten], downs[beaten] = [up[1]], [-down[1]]
        for price, position, slot, new_up, new_down in _moves(chains, lanes, weights, up, down):
            steps += 1
            progress = new_up[1] + new_down[1]
            heapq.heappush(queue, (cost + price, -progress, steps, new_up, new_down, (position, slot, trail)))
    return None


def _moves(
    chains: Chains, lanes: Lanes, weights: Weights, up: Need, down: Need
) -> list[tuple[int, int, Slot, Need, Need]]:
    """The next counters that gain something, each with its price and the needs after it."""
    (board, counter), is_up = weights, up[1] <= down[1]
    chain, need = (chains[0], up) if is_up else (chains[1], down)
    lane, bound, moves = chain[need[0]], need[1], []
    position = at_or_below(lane.usable.data, bound)
    if new := _after(chain, need, position):
        moves.append((board + counter, position, lane.alone, new if is_up else up, down if is_up else new))
    if (there := lane.stretch.served) and (served := bisect_right(there, bound)):
        position = there[served - 1]
        if new := _after(chain, need, position):
            slot = lane.alone._replace(pinned=position)
            moves.append((board, position, slot, new if is_up else up, down if is_up else new))
    if up[1] < BEYOND > down[1]:
        pair = chains[0][up[0]].stretch, chains[1][down[0]].stretch
        position = at_or_below(lanes.places(*pair), bound)
        if (new := _after(chains[0], up, position)) and (other := _after(chains[1], down, position)):
            moves.append((2 * board + counter, position, Slot(*pair), new, other))
    return moves
