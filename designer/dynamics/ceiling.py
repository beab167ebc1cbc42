"""The highest speed that a train may have at each point, held as energy: v²/2 is linear while braking."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from designer.dynamics.approach import ON_THE_CURVE_M
from designer.dynamics.braking import EtcsBrakes
from designer.dynamics.steps import Steps
from designer.units import KMH, Floats

_CURVE_STEP = 0.25 * KMH
_REFINEMENTS, _PIECES = 3, 8


class Cap(NamedTuple):
    """An upper bound on the energy, linear between its nodes, from the first to the last of them."""

    position: Floats
    energy: Floats


class Ceiling(NamedTuple):
    """The energy at the start and end of each cell between the nodes. It can jump up at a node."""

    nodes: Floats
    start: Floats
    end: Floats


def decrease_caps(brakes: EtcsBrakes, limits: Steps) -> Iterator[Cap]:
    """The permitted curve of each speed decrease."""
    for i in np.flatnonzero(np.diff(limits.values) < 0):
        edge, lower = float(limits.edges[i]), float(limits.values[i + 1])
        speeds = _speeds_down_to(lower, limits)
        yield from _cap(brakes.limits(edge, speeds, target_speed=lower)["permitted"], speeds, -np.inf, edge)


def board_caps(brakes: EtcsBrakes, limits: Steps, board: float, first: float, stop: float) -> Iterator[Cap]:
    """The permitted curve of a board down to its release speed, from `first` to a stop short of it."""
    speeds = _speeds_down_to(float(brakes.release_speeds(np.array([board]))[0]), limits)
    # The simulator holds the train to this curve, so the corners between two speeds must not be cut.
    for _ in range(_REFINEMENTS):
        middles = np.sqrt((speeds[1:] ** 2 + speeds[:-1] ** 2) / 2)
        position, between = np.split(
            brakes.limits(board, np.append(speeds, middles))["permitted"], [len(speeds)]
        )
        cut = np.flatnonzero((position[1:] + position[:-1]) / 2 - between > ON_THE_CURVE_M / 5)
        if not len(cut):
            break
        finer = np.linspace(speeds[cut], speeds[cut + 1], _PIECES, endpoint=False)
        speeds = np.union1d(speeds, finer)[::-1]
    else:
        position = brakes.limits(board, speeds)["permitted"]
    return _cap(position, speeds, first, stop)


def _speeds_down_to(low: float, limits: Steps) -> Floats:
    # With the limits among the speeds, a curve meets each of them exactly at a node.
    grid = np.arange(0, limits.values.max(), _CURVE_STEP)
    grid = np.unique(np.round(np.append(grid, limits.values), 9))
    return np.append(grid[grid > low + 1e-6][::-1], low)


def _cap(position: Floats, speeds: Floats, first: float, last: float) -> Iterator[Cap]:
    first = max(first, position[0])
    if len(speeds) > 1 and first < last:
        nodes = np.concatenate([[first], position[(position > first) & (position < last)], [last]])
        yield Cap(nodes, np.interp(nodes, position, speeds**2 / 2))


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
