"""The alternative graph of a timetable's trains, from their blocking times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from designer.capacities.compression import parts_of
from designer.capacities.headways import shared_stretches
from designer.capacities.stairway import Stairway
from designer.dispatching.graph import Graph
from designer.disturbances.drawing import Draws
from designer.dynamics.running import Run
from designer.network.network import Network
from designer.units import METRE, Floats, Ints

_FURTHEST_APART_S = 2 * 3600
"""Trains that the timetable keeps this far apart are not set against each other."""


@dataclass(frozen=True, eq=False)
class Course:
    """A stairway cut into parts where its train can be held: at its stops, and at the boards of turnouts."""

    stairway: Stairway
    network: Network

    @cached_property
    def stops(self) -> Ints:
        """The stops on the line; one at its very start is the train's entry."""
        run = self.stairway.run
        return np.array([halt.position for halt in run.halts if halt.position > 0], np.int64)

    @cached_property
    def waits(self) -> Ints:
        boards = self.stairway.run.route.limits[:, 0] - self.network.overlap
        return np.union1d(self.stops, boards[boards > 0])

    @cached_property
    def parts(self) -> tuple[Ints, Ints]:
        return parts_of(self.stairway, tuple(self.waits.tolist()))

    @cached_property
    def _legs(self) -> tuple[Floats, Ints, Floats, Floats]:
        """The moving time before each wait; and the stops' nodes, dwells and spare dwells."""
        run, plan = self.stairway.run, self.stairway.run.trajectory
        moving = (
            plan.reaches(self.waits / METRE)
            - np.append(0, plan.leaves(self.waits[:-1] / METRE))[: len(self.waits)]
        )
        halts = run.halts[len(run.halts) - len(self.stops) :]
        dwells, spare = np.array([(halt.dwell_s, halt.spare_s) for halt in halts]).reshape(-1, 2).T
        return moving, self.waits.searchsorted(self.stops) + 1, dwells, spare

    @cached_property
    def timed(self) -> Ints:
        """The nodes that end at a stop or at the exit."""
        ends_at_stop = self.stairway.run.route.end in self.stops
        return np.union1d(self._legs[1] - 1, [] if ends_at_stop else [len(self.waits)]).astype(np.int64)

    def disturbed(self, draws: Draws) -> tuple[Floats, Floats]:
        """Each node's least shift, and its least step from the one before."""
        moving, nodes, dwells, spare = self._legs
        run, count = self.stairway.run, len(self.waits) + 1
        own = slice(len(run.halts) - len(nodes), len(run.halts))
        flat_out = (1 + draws.running_percent / 100) / (1 + run.service.supplement_percent / 100) - 1
        earliest, step = np.zeros(count), np.append(0, max(flat_out, 0) * moving)
        # Time made up shows at the next stop, up to its dwell, so that no part starts before the last.
        made_up = np.diff(np.append(0, np.cumsum(min(flat_out, 0) * moving)[nodes - 1]))
        step[nodes] += np.maximum(made_up - spare, -dwells) + draws.dwell_s[own] + draws.departure_s[own]
        earliest[0], earliest[nodes] = entry_delay(run, draws), draws.departure_s[own]
        return earliest, step


def starts_at_rest(run: Run) -> bool:
    return bool(run.halts) and run.halts[0].position == 0


def entry_delay(run: Run, draws: Draws) -> float:
    return draws.entry_s + (float(draws.dwell_s[0] + draws.departure_s[0]) if starts_at_rest(run) else 0)


class Train(NamedTuple):
    at_s: float
    courses: list[Course]
    """The timetable's first."""


class _Meeting(NamedTuple):
    """Two courses on one stretch that they share, as if both entered the line at time 0."""

    passes_s: tuple[float, float]
    request_node: tuple[int, int]
    request_s: tuple[float, float]
    arcs: tuple[Floats, Floats]
    """For either going first: rows of its releasing node, the other's claiming node, and the seconds."""


def _meetings(a: Course, b: Course) -> list[_Meeting]:
    routes, fouling = (a.stairway.run.route, b.stairway.run.route), a.network.fouling
    mine, theirs = a.stairway.common(b.stairway)
    if not len(mine):
        return []
    if routes[0].direction == routes[1].direction:
        starts = [start for start, _ in shared_stretches(routes[0], routes[1], fouling)]
        stretch = np.searchsorted(starts, a.stairway.near[mine], "right")
    else:
        stretch = np.cumsum(np.diff(mine, prepend=mine[0]) > 1)
    meetings = []
    for number in np.unique(stretch):
        sides = [(a, mine[stretch == number]), (b, theirs[stretch == number])]
        middle = len(sides[0][1]) // 2
        passes = [
            float(c.stairway.run.trajectory.leaves(_middle(c.stairway, rows[middle]))) for c, rows in sides
        ]
        asks = [(int(c.parts[0][rows.min()]), float(c.stairway.start[rows.min()])) for c, rows in sides]
        arcs = _arcs(*sides[0], *sides[1]), _arcs(*sides[1], *sides[0])
        meetings.append(
            _Meeting((passes[0], passes[1]), (asks[0][0], asks[1][0]), (asks[0][1], asks[1][1]), arcs)
        )
    return meetings


def _middle(stairway: Stairway, row: int) -> float:
    return float(stairway.near[row] + stairway.far[row]) / 2 / METRE


def _arcs(first: Course, first_rows: Ints, second: Course, second_rows: Ints) -> Floats:
    tail, head = first.parts[1][first_rows], second.parts[0][second_rows]
    starts = np.flatnonzero(np.diff(tail, prepend=-1) | np.diff(head, prepend=-1))
    seconds = np.maximum.reduceat(first.stairway.end[first_rows] - second.stairway.start[second_rows], starts)
    return np.column_stack([tail[starts], head[starts], seconds])


class GraphBuilder:
    """The conflicts are those of the timetable; only the nodes' bounds differ from run to run."""

    def __init__(self, trains: Sequence[Train]) -> None:
        """`trains` come by rising time."""
        self.trains = trains
        self.ways = [(i, course) for i, train in enumerate(trains) for course in train.courses]
        self.first_node = np.cumsum([0, *(len(course.waits) + 1 for _, course in self.ways)])
        meetings, rows, arcs = cache(_meetings), list[list[float]](), list[Floats]()
        ends = [trains[i].at_s + float(course.stairway.end[-1]) for i, course in self.ways]
        for w, (i, a) in enumerate(self.ways):
            for v in range(w + 1, len(self.ways)):
                j, b = self.ways[v]
                if trains[j].at_s > ends[w] + _FURTHEST_APART_S:
                    break
                at, ways = (trains[i].at_s, trains[j].at_s), (w, v)
                for meeting in meetings(a, b) if i != j else []:
                    order = (0, 1) if at[0] + meeting.passes_s[0] <= at[1] + meeting.passes_s[1] else (1, 0)
                    for side, k in enumerate(order):
                        offset = self.first_node[ways[k]], self.first_node[ways[1 - k]], at[k] - at[1 - k]
                        own = meeting.arcs[k] + offset
                        arcs.append(np.column_stack([np.full(len(own), 2 * len(rows) + side), own]))
                    nodes = [self.first_node[ways[k]] + meeting.request_node[k] for k in order]
                    rows.append(
                        [*(ways[k] for k in order), *nodes, *(at[k] + meeting.request_s[k] for k in order)]
                    )
        conflicts, table = np.array(rows).reshape(-1, 6), np.concatenate([np.empty((0, 4)), *arcs])
        choice, tail, head = np.ascontiguousarray(table[:, :3].T).astype(np.int64)
        unset = np.empty(0)
        self._graph = Graph(
            way_train=np.array([i for i, _ in self.ways]),
            way_nodes=self.first_node,
            earliest=unset,
            step=unset,
            alone=unset,
            due=np.array([self._lag(i, course) for i, course in self.ways]),
            conflict_ways=conflicts[:, :2].astype(np.int64),
            request_node=conflicts[:, 2:4].astype(np.int64),
            request_s=conflicts[:, 4:],
            arc_choice=choice,
            arc_tail=tail,
            arc_head=head,
            arc_s=table[:, 3].copy(),
        )

    def _lag(self, train: int, course: Course) -> float:
        """The shift with which a course reaches the exit when the timetable's does."""
        return self.trains[train].courses[0].stairway.run.running_time_s - course.stairway.run.running_time_s

    def graph(self, draws: Sequence[Draws]) -> Graph:
        bounds, alone = [], np.full(self.first_node[-1], np.inf)
        at_exit = 0.0
        for (i, course), first in zip(self.ways, self.first_node, strict=False):
            earliest, step = course.disturbed(draws[i])
            bounds.append((earliest, step))
            if course is self.trains[i].courses[0]:
                total = np.cumsum(step)
                shifts = total + np.maximum.accumulate(earliest - total)
                alone[first + course.timed], at_exit = shifts[course.timed], shifts[course.timed[-1]]
            else:
                alone[first + course.timed[-1]] = at_exit + self._lag(i, course)
        earliest, step = (np.concatenate(column) for column in zip(*bounds, strict=True))
        return replace(self._graph, earliest=earliest, step=step, alone=alone)
