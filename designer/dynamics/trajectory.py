"""A run as pieces of constant acceleration."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from designer.units import Floats, Ints


def _pieces(nodes: Floats, at: Floats, side: Literal["left", "right"]) -> Ints:
    """The piece that holds each value; the first and the last piece have no end."""
    inner = nodes[1:-1]
    if at.size < 1000 or (at[1:] < at[:-1]).any():
        return np.asarray(inner.searchsorted(at, side))
    # Many rising values among few nodes: it is quicker to look the nodes up among the values.
    first, last = inner.searchsorted(at[[0, -1]], side)
    cuts = at.searchsorted(inner[first:last], "right" if side == "left" else "left")
    return np.repeat(np.arange(first, last + 1), np.diff(cuts, prepend=0, append=at.size))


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

    def _time(self, position: Floats, piece: ArrayLike) -> Floats:
        i = np.asarray(piece)
        run, initial = position - self.position[i], self.speed[i]
        final = np.sqrt(np.maximum(initial**2 + 2 * self.acceleration[i] * run, 0))
        return np.asarray(self.time[i] + 2 * run / np.maximum(initial + final, 1e-12))

    def state(self, time: ArrayLike) -> tuple[Floats, Floats]:
        """Position and speed at a time."""
        at = np.asarray(time)
        piece = _pieces(self.time, at, "right")
        return self._state(piece, at - self.time[piece])

    def _state(self, piece: ArrayLike, elapsed: Floats) -> tuple[Floats, Floats]:
        i = np.asarray(piece)
        speed = np.maximum(self.speed[i] + self.acceleration[i] * elapsed, 0)
        return self.position[i] + (self.speed[i] + speed) / 2 * elapsed, speed

    def sampled(self, start: float, end: float, step: float) -> tuple[Floats, Floats, Floats, Floats]:
        """Time, position, speed and acceleration at most `step` apart, each node from both sides."""
        first, last = self.time[1:-1].searchsorted(start, "right"), self.time[1:-1].searchsorted(end, "left")
        pieces = np.arange(first, last + 1)
        begins, ends = np.maximum(self.time[pieces], start), np.minimum(self.time[pieces + 1], end)
        counts = np.maximum(np.ceil((ends - begins) / step), 1).astype(int) + 1
        which = np.repeat(np.arange(len(pieces)), counts)
        share = (np.arange(len(which)) - (np.cumsum(counts) - counts)[which]) / (counts[which] - 1)
        time, piece = begins[which] + share * (ends - begins)[which], pieces[which]
        return time, *self._state(piece, time - self.time[piece]), self.acceleration[piece]
