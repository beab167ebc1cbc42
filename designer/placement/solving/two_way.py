"""The search over patterns, for two-way track on which the minimum lengths bite.

Counters are added by rising kilometre. A state remembers its last few; forgetting the others relaxes the
problem, so each memory gives a lower bound, and a pattern that also holds in full is optimal.
"""

import heapq
from collections.abc import Hashable, Iterator
from itertools import count, product
from operator import ge
from typing import NamedTuple

from designer.network.route import BEYOND
from designer.placement.solving.lane import Lanes, Slot, at_or_below
from designer.placement.solving.one_way import Weights
from designer.placement.solving.pattern import Effort, settle
from designer.placement.solving.relaxation import Chains, KnownMoves, Need, opening, relax


class State(NamedTuple):
    cost: int
    slots: tuple[Slot, ...]
    positions: list[int]
    needs: tuple[Need, Need]


class PatternSearch:
    def __init__(self, chains: Chains, lanes: Lanes, weights: Weights, effort: Effort) -> None:
        self._chains, self._lanes, self._weights, self._effort = chains, lanes, weights, effort
        self._to_go: dict[tuple[Need, Need], int | None] = {}
        self._moves: KnownMoves = {}
        self._start = State(0, (), [], (opening(chains[0], 0), opening(chains[1], 0)))

    def good(self, below: float) -> State | None:
        """A valid layout, mostly the best: of states that cost no more, only those further along are kept."""
        queue, order = [(0, 0, 0, self._start)], count(1)
        kept: list[tuple[int, int]] = []
        while queue:
            state = heapq.heappop(queue)[-1]
            (_, up), (_, down) = state.needs
            if up == down == BEYOND:
                return state
            if any(a >= up and b >= down for a, b in kept):
                continue
            kept = [(a, b) for a, b in kept if a > up or b > down] + [(up, down)]
            for new in self._successors(state, None):
                if new.cost < below:
                    heapq.heappush(queue, (new.cost, -new.needs[0][1] - new.needs[1][1], next(order), new))
        return None

    def least(self, memory: int, below: float) -> State | None:
        """The cheapest pattern under `below` whose rules hold among any `memory` successive counters."""
        queue, order = [(0, 0, 0, 0, self._start)], count(1)
        kept: dict[Hashable, list[tuple[int, ...]]] = {}
        while queue:
            state = heapq.heappop(queue)[-1]
            up, down = state.needs
            if up[1] == down[1] == BEYOND:
                return state
            merits = (-state.cost, up[1], down[1], *state.positions[-memory:])
            rivals = kept.setdefault((up[0], down[0], state.slots[-memory:]), [])
            self._effort.spend(1 + len(rivals) // 8)
            if any(all(map(ge, rival, merits)) for rival in rivals):
                continue
            rivals.append(merits)
            for new in self._successors(state, memory):
                if (rest := self._rest(new.needs)) is not None and new.cost + rest < below:
                    progress = new.needs[0][1] + new.needs[1][1]
                    heapq.heappush(queue, (new.cost + rest, rest, -progress, next(order), new))
        return None

    def _rest(self, needs: tuple[Need, Need]) -> int | None:
        if needs not in self._to_go:
            relaxed = relax(self._chains, self._lanes, self._weights, needs, self._moves)
            self._effort.spend(relaxed.steps if relaxed else 10)
            self._to_go[needs] = relaxed.cost if relaxed else None
        return self._to_go[needs]

    def _successors(self, state: State, memory: int | None) -> Iterator[State]:
        frozen = 0 if memory is None else len(state.slots) - memory
        for price, position, slot in self._next_counters(state):
            choices = [
                (True, False) if stretch and position >= self._lanes[stretch].closing else (False,)
                for stretch in (slot.up, slot.down)
            ]
            # A counter that could be the last of its stretch may yet be lowered, so both are tried.
            for up_closes, down_closes in product(*choices):
                slots = (*state.slots, Slot(slot.up, slot.down, slot.pinned, (up_closes, down_closes)))
                positions = [*state.positions, position]
                if settle(slots, positions, self._lanes, self._effort, start=len(slots) - 1, frozen=frozen):
                    up = self._need(slots, positions, 0, state.needs[0][0] + up_closes)
                    down = self._need(slots, positions, 1, state.needs[1][0] + down_closes)
                    if min(up[1], down[1]) > -BEYOND:
                        yield State(state.cost + price, slots, positions, (up, down))

    def _next_counters(self, state: State) -> Iterator[tuple[int, int, Slot]]:
        (board, counter), bounds = self._weights, [need[1] for need in state.needs]
        up, down = (
            chain[lane].stretch if lane < len(chain) else None
            for chain, (lane, _) in zip(self._chains, state.needs, strict=True)
        )
        options = []
        for side, stretch in enumerate((up, down)):
            if stretch is not None:
                sides = (None, stretch) if side else (stretch, None)
                # The other direction's next counter is still to come, above this one.
                bound = min(bounds[side], bounds[1 - side] - stretch.network.min_section)
                options.append(
                    (board + counter, at_or_below(self._lanes.places(*sides), bound), Slot(*sides))
                )
                options += [
                    (board, at, Slot(sides[0], sides[1], at)) for at in stretch.served if at <= min(bounds)
                ]
        if up and down:
            shared = at_or_below(self._lanes.places(up, down), min(bounds))
            options.append((2 * board + counter, shared, Slot(up, down)))
        return (option for option in options if option[1] > -BEYOND)

    def _need(self, slots: tuple[Slot, ...], positions: list[int], side: int, lane: int) -> Need:
        chain = self._chains[side]
        last = next((i for i in reversed(range(len(slots))) if slots[i][side] is not None), None)
        if last is None or slots[last].closes[side]:
            return opening(chain, lane)
        return lane, chain[lane].after(positions[last])
