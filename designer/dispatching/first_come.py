"""First come, first served: conflicts are settled as they arise, for the train that asks first."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from designer.dispatching.graph import Decision, Graph
from designer.dispatching.schedule import (
    OPEN,
    ROUNDING_S,
    Flags,
    chosen_arcs,
    later_nodes,
    least_shifts,
    planned_ways,
    timetable_order,
    violated,
)
from designer.units import Ints

BACKTRACKS = 200
"""Whether a selection can be completed at all is NP-hard, so the search has to give up somewhere."""


def first_come(graph: Graph) -> Decision | None:
    choices = np.full(len(graph.conflict_ways), OPEN)
    return completed(graph, planned_ways(graph), choices) or timetable_order(graph)


def completed(graph: Graph, taken: Flags, choices: Ints) -> Decision | None:
    """Keeps these choices and settles the open ones. None if no way round a deadlock was found."""
    start = least_shifts(graph, taken, choices)
    if start is None:
        return None
    selection, later = (
        _Selection(graph, chosen_arcs(graph, taken, choices), start.tolist()),
        later_nodes(graph),
    )
    for _ in range(BACKTRACKS):
        while True:
            shifts = np.array(selection.shifts)
            conflicts = violated(graph, taken, shifts)
            if not len(conflicts):
                return Decision(taken, shifts)
            # A train asks when it is ready to go on, so waiting does not cost it its place in the queue.
            ready = graph.earliest.copy()
            ready[later] = np.maximum(ready[later], shifts[later - 1] + graph.step[later])
            asks = graph.request_s[conflicts] + ready[graph.request_node[conflicts]]
            row, side = divmod(int(asks.argmin()), 2)
            choice = 2 * int(conflicts[row]) + side
            if not (selection.add(choice, last_resort=False) or selection.add(choice ^ 1, last_resort=True)):
                break
        if not selection.backtrack(choice):
            break
    return None


@dataclass(frozen=True)
class _Settled:
    choice: int
    last_resort: bool
    shifts_before: list[float]
    tails: list[int]


class _Selection:
    """A stack of choices and their least shifts. A choice moves few nodes, so only those are visited."""

    def __init__(self, graph: Graph, given: Ints, shifts: list[float]) -> None:
        self.graph, self.shifts = graph, shifts
        self.settled: list[_Settled] = []
        self.leaving: list[list[tuple[int, float]]] = [[] for _ in shifts]
        steps = graph.step.tolist()
        for node in later_nodes(graph).tolist():
            self.leaving[node - 1].append((node, steps[node]))
        for tail, head, length in self._arcs(given):
            self.leaving[tail].append((head, length))

    def add(self, choice: int, last_resort: bool) -> bool:
        """False, and nothing changes, if the choice is a deadlock."""
        settled = _Settled(choice, last_resort, self.shifts.copy(), [])
        self.settled.append(settled)
        for tail, head, length in self._arcs(
            slice(*self.graph.arc_choice.searchsorted([choice, choice + 1]))
        ):
            self.leaving[tail].append((head, length))
            settled.tails.append(tail)
            if not self._push_from(tail):
                self._undo()
                return False
        return True

    def backtrack(self, blocked: int) -> bool:
        """Reverses the latest choice that blocks both sides of a conflict, or else one before that."""
        to_blame = False
        while self.settled:
            latest = self._undo()
            to_blame = to_blame or self._possible(blocked) or self._possible(blocked ^ 1)
            if to_blame and not latest.last_resort and self.add(latest.choice ^ 1, last_resort=True):
                return True
        return False

    def _possible(self, choice: int) -> bool:
        possible = self.add(choice, last_resort=True)
        if possible:
            self._undo()
        return possible

    def _undo(self) -> _Settled:
        latest = self.settled.pop()
        self.shifts = latest.shifts_before
        for tail in latest.tails:
            self.leaving[tail].pop()
        return latest

    def _push_from(self, origin: int) -> bool:
        """Any new cycle runs through the new arc, so it shows as a push that comes back to its tail."""
        shifts, moved = self.shifts, deque([origin])
        while moved:
            tail = moved.popleft()
            for head, length in self.leaving[tail]:
                if shifts[tail] + length > shifts[head] + ROUNDING_S:
                    if head == origin:
                        return False
                    shifts[head] = shifts[tail] + length
                    if head not in moved:
                        moved.append(head)
        return True

    def _arcs(self, arcs: Ints | slice) -> list[tuple[int, int, float]]:
        columns = self.graph.arc_tail, self.graph.arc_head, self.graph.arc_s
        return list(zip(*(column[arcs].tolist() for column in columns), strict=True))
