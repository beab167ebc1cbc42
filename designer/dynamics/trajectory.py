"""A run as pieces of constant acceleration."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from designer.units import Floats

Gather = Callable[[Floats], Floats]
"""From a value for each piece, the value for each of the places or times asked about."""


def _pieces(nodes: Floats, at: Floats, side: Literal["left", "right"]) -> Gather:
    """By the piece that holds each value; the first and the last piece have no end."""
    inner = nodes[1:-1]
    if at.size < 1000 or (at[1:] < at[:-1]).any():
        return itemgetter(inner.searchsorted(at, side))
    # Many rising values among few nodes: it is quicker to look the nodes up among the values.
    first, last = inner.searchsorted(at[[0, -1]], side)
    if first == last:
        return itemgetter(first)
    cuts = np.concatenate(
        [[0], at.searchsorted(inner[first:last], "right" if side == "left" else "left"), [at.size]]
    )
    counts = cuts[1:] - cuts[:-1]
    return lambda values: values[first : last + 1].repeat(counts)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The front's position, speed and time at each node. A stop is two nodes: arrival and departure."""

    position: Floats
    speed: Floats
    time: Floats

    @classmethod
    def timed(
        cls, position: Floats, speed: Floats, dwells: Mapping[float, float], entry: float
    ) -> "Trajectory":
        """From a speed profile that is at rest at each key of `dwells`. Time 0 is on leaving `entry`."""
        durations = 2 * np.diff(position) / (speed[1:] + speed[:-1])
        stops = position.searchsorted(list(dwells))
        durations = np.insert(durations, stops, list(dwells.values()))
        position, speed = np.insert(position, stops, position[stops]), np.insert(speed, stops, 0.0)
        # Counted from the second node, so that the long approach costs no precision.
        run = cls(position, speed, np.concatenate([[-durations[0], 0], np.cumsum(durations[1:])]))
        return cls(position, speed, run.time - run.leaves(entry))

    @cached_property
    def acceleration(self) -> Floats:
        """Of each piece."""
        durations = np.diff(self.time)
        return np.asarray(np.diff(self.speed) / np.where(durations > 0, durations, 1))

    def reaches(self, position: ArrayLike) -> Floats:
        """When the front gets to a position."""
        at = np.asarray(position)
        return self._time(at, _pieces(self.position, at, "left"))

    def leaves(self, position: ArrayLike) -> Floats:
        """When the front moves on from a position: as `reaches`, but at a stop the departure."""
        at = np.asarray(position)
        return self._time(at, _pieces(self.position, at, "right"))

    def _time(self, position: Floats, of: Gather) -> Floats:
        run, initial = 2 * (position - of(self.position)), of(self.speed)
        final = np.sqrt(np.maximum(initial**2 + of(self.acceleration) * run, 0))
        return np.asarray(of(self.time) + run / np.maximum(initial + final, 1e-12))

    def state(self, time: ArrayLike) -> tuple[Floats, Floats]:
        """Position and speed at a time."""
        at = np.asarray(time)
        return self._state(at, _pieces(self.time, at, "right"))

    def _state(self, time: Floats, of: Gather) -> tuple[Floats, Floats]:
        elapsed, initial = time - of(self.time), of(self.speed)
        speed = np.maximum(initial + of(self.acceleration) * elapsed, 0)
        return of(self.position) + (initial + speed) / 2 * elapsed, speed

    def sampled(self, start: float, end: float, step: float) -> tuple[Floats, Floats, Floats, Floats]:
        """Time, position, speed and acceleration at most `step` apart, each node from both sides."""
        first, last = self.time[1:-1].searchsorted(start, "right"), self.time[1:-1].searchsorted(end, "left")
        pieces = np.arange(first, last + 1)
        begins, ends = np.maximum(self.time[pieces], start), np.minimum(self.time[pieces + 1], end)
        counts = np.maximum(np.ceil((ends - begins) / step), 1).astype(int) + 1
        which = np.repeat(np.arange(len(pieces)), counts)
        share = (np.arange(len(which)) - (np.cumsum(counts) - counts)[which]) / (counts[which] - 1)
        time, piece = begins[which] + share * (ends - begins)[which], pieces[which]
        return time, *self._state(time, itemgetter(piece)), self.acceleration[piece]
