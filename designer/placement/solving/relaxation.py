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

Move = tuple[int, int, Slot, Need | None, Need | None]
"""A next counter: its price, position and slot, and the need after it of each direction that it serves."""

KnownMoves = dict[tuple[Need, int, bool, bool], list[Move]]
"""By the sooner need, the other direction's lane, whether the sooner is up, and if the other is done."""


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


def _after(chain: Sequence[Lane], lane: int, counter: int) -> Need:
    """The need once a counter stands there."""
    if counter >= chain[lane].closing:
        return opening(chain, lane + 1)
    return lane, chain[lane].after(counter)


def relax(
    chains: Chains,
    lanes: Lanes,
    weights: Weights,
    start: tuple[Need, Need] | None = None,
    known: KnownMoves | None = None,
) -> Relaxed | None:
    """None if not even the relaxed problem has a layout. Calls on the same lanes can share `known`."""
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
        if known is None:
            moves = _moves(chains, lanes, weights, up, down)
        else:
            key = (
                (up, down[0], True, down[1] == BEYOND)
                if up[1] <= down[1]
                else (down, up[0], False, up[1] == BEYOND)
            )
            moves = known.get(key) or known.setdefault(key, _moves(chains, lanes, weights, up, down))
        for price, position, slot, new_up, new_down in moves:
            # A later lane is further on too, so comparing whole needs tells whether a counter gains anything.
            if (new_up and new_up <= up) or (new_down and new_down <= down):
                continue
            new_up, new_down, steps = new_up or up, new_down or down, steps + 1
            progress = new_up[1] + new_down[1]
            heapq.heappush(queue, (cost + price, -progress, steps, new_up, new_down, (position, slot, trail)))
    return None


def _moves(chains: Chains, lanes: Lanes, weights: Weights, up: Need, down: Need) -> list[Move]:
    """The next counters for the direction that needs one sooner."""
    (board, counter), is_up = weights, up[1] <= down[1]
    chain, (index, bound) = (chains[0], up) if is_up else (chains[1], down)
    lane = chain[index]
    moves: list[Move] = []
    if (position := at_or_below(lane.usable.data, bound)) != -BEYOND:
        new = _after(chain, index, position)
        moves.append((board + counter, position, lane.alone, new if is_up else None, None if is_up else new))
    if (there := lane.stretch.served) and (served := bisect_right(there, bound)):
        new = _after(chain, index, position := there[served - 1])
        slot = lane.alone._replace(pinned=position)
        moves.append((board, position, slot, new if is_up else None, None if is_up else new))
    if up[1] < BEYOND > down[1]:
        pair = chains[0][up[0]].stretch, chains[1][down[0]].stretch
        if (position := at_or_below(lanes.places(*pair), bound)) != -BEYOND:
            needs = _after(chains[0], up[0], position), _after(chains[1], down[0], position)
            moves.append((2 * board + counter, position, Slot(*pair), *needs))
    return moves
