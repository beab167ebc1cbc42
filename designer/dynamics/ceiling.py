"""The highest speed that a train may have at each point, held as energy: v²/2 is linear while braking."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from designer.dynamics.braking import EtcsBrakes
from designer.dynamics.steps import Steps
from designer.units import KMH, Floats

_CURVE_STEP = 0.25 * KMH


class Cap(NamedTuple):
    """An upper bound on the energy, linear between its nodes, from the first to the last of them."""

    position: Floats
    energy: Floats


class Ceiling(NamedTuple):
    """The energy at the start and end of each cell between the nodes. It can jump up at a node."""

    nodes: Floats
    start: Floats
    end: Floats


def permitted_caps(
    brakes: EtcsBrakes, limits: Steps, stops: Sequence[float], exit_boards: Sequence[float | None]
) -> Iterator[Cap]:
    """The permitted curves of each speed decrease, and of the first fixed board beyond each stop."""
    top = float(limits.values.max())
    # With the limits among the speeds, a curve meets each of them exactly at a node.
    grid = np.unique(np.round(np.append(np.arange(0, top, _CURVE_STEP), limits.values), 9))

    def cap(
        target: float, low: float, target_speed: float | None, first: float, last: float
    ) -> Iterator[Cap]:
        if low < top:
            speeds = np.append(grid[grid > low + 1e-6][::-1], low)
            position = brakes.limits(target, speeds, target_speed=target_speed)["permitted"]
            first = max(first, position[0])
            if first < last:
                nodes = np.concatenate([[first], position[(position > first) & (position < last)], [last]])
                yield Cap(nodes, np.interp(nodes, position, speeds**2 / 2))

    for i in np.flatnonzero(np.diff(limits.values) < 0):
        edge, lower = float(limits.edges[i]), float(limits.values[i + 1])
        yield from cap(edge, lower, lower, -np.inf, edge)
    for previous, stop, board in zip([-np.inf, *stops], stops, exit_boards, strict=False):
        if board is not None:
            yield from cap(board, brakes.release_speed, None, previous, stop)


def ceiling_of(
    limits: Steps, caps: Sequence[Cap], stops: Sequence[float], braking: float, nodes: Floats
) -> Ceiling:
    """The lowest of the limits, the caps, and planned braking for each of them and for each stop."""
    nodes = np.unique(np.concatenate([nodes, limits.edges, stops, *(cap.position for cap in caps)]))
    start = limits(nodes[1:]) ** 2 / 2
    end = start.copy()
    for cap in caps:
        first, last = nodes.searchsorted(cap.position[[0, -1]])
        energy = np.interp(nodes[first : last + 1], *cap)
        start[first:last] = np.minimum(start[first:last], energy[:-1])
        end[first:last] = np.minimum(end[first:last], energy[1:])

    at_node = np.minimum(np.append(start, np.inf), np.append(np.inf, end))
    at_node[nodes.searchsorted(stops)] = 0
    work = braking * (nodes - nodes[1])
    at_node = np.minimum(at_node, np.minimum.accumulate((at_node + work)[::-1])[::-1] - work)

    # Where planned braking begins inside a cell, split the cell there.
    lengths = np.diff(nodes)
    room_at_start, room_at_end = at_node[1:] + braking * lengths - start, at_node[1:] - end
    split = np.flatnonzero((room_at_start > 1e-6) & (room_at_end < -1e-6))
    share = room_at_start[split] / (room_at_start[split] - room_at_end[split])
    energy = start[split] + share * (end - start)[split]
    return Ceiling(
        np.insert(nodes, split + 1, nodes[split] + share * lengths[split]),
        np.insert(np.minimum(start, at_node[1:] + braking * lengths), split + 1, energy),
        np.insert(at_node[1:], split, energy),
    )
