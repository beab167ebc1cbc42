"""Roads: tracks joined end to end, each with one coordinate that runs through its joints."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from designer.case.fields import Direction, sign_of
from designer.case.line import End, Joint, Track
from designer.units import METRE, Ints, km_from_mm, mm_text

TrackEnd = tuple[str, End]


def heading(sign: int) -> Direction:
    return "up" if sign > 0 else "down"


def opposite(direction: Direction) -> Direction:
    return heading(-sign_of(direction))


class Where(NamedTuple):
    """A place as files give it: by its track's own kilometres, here in millimetres."""

    track: str
    at: int
    direction: Direction

    @property
    def km(self) -> float:
        return km_from_mm(self.at)

    def __str__(self) -> str:
        return mm_text(self.at)


class Piece(NamedTuple):
    """A track's part of a road or of a route, from `start` to `end` in that one's coordinate."""

    track: Track
    start: int
    end: int
    sign: int
    """1 where the track's kilometres rise with the coordinate, -1 where they fall."""
    origin: int
    """The coordinate at which the track's kilometres would be 0."""

    def position_of(self, at: int) -> int:
        return self.origin + self.sign * at

    def where(self, position: int, direction: Direction = "up") -> Where:
        return Where(
            self.track.id, self.sign * (position - self.origin), heading(self.sign * sign_of(direction))
        )

    def cut(self, low: int, high: int) -> tuple[int, int]:
        """Its part of a span of the track's kilometres; the first is not below the second if it has none."""
        start, end = sorted((self.position_of(low), self.position_of(high)))
        return max(start, self.start), min(end, self.end)


@dataclass(frozen=True, eq=False)
class Road:
    """It has the id and the kilometres of its first track. `up` on it is its rising coordinate."""

    id: str
    pieces: tuple[Piece, ...]
    is_ring: bool
    """Its end is joined to its start."""

    @property
    def start(self) -> int:
        return self.pieces[0].start

    @property
    def end(self) -> int:
        return self.pieces[-1].end

    def extent(self, direction: Direction) -> tuple[int, int]:
        """Where a train of that direction would enter and leave it, along that direction."""
        return (self.start, self.end) if direction == "up" else (-self.end, -self.start)

    def where(self, at: int, direction: Direction = "up") -> Where:
        return self.pieces[bisect_left(self._joints, at)].where(at, direction)

    @cached_property
    def _joints(self) -> list[int]:
        return [piece.end for piece in self.pieces[:-1]]

    def whole_metres(self, direction: Direction, first: int, last: int) -> Ints:
        """The positions along a direction, from `first` to `last`, that are whole metres of their track."""
        sign, rows = sign_of(direction), []
        low, high = (first, last) if sign > 0 else (-last, -first)
        for i in range(bisect_left(self._joints, low), bisect_left(self._joints, high) + 1):
            piece = self.pieces[i]
            start = max(low, piece.start + (i > 0))
            start += (piece.origin - start) % METRE
            rows.append(np.arange(start, min(high, piece.end) + 1, METRE, dtype=np.int64))
        places = np.concatenate(rows) if rows else np.empty(0, np.int64)
        return places if sign > 0 else -places[::-1]

    def opened_at(self, at: int) -> "Road":
        """The same ring, with its coordinate starting there."""
        lap = self.end - self.start
        later = [p._replace(start=max(p.start, at)) for p in self.pieces if p.end > at]
        earlier = [
            Piece(p.track, p.start + lap, min(p.end, at) + lap, p.sign, p.origin + lap)
            for p in self.pieces
            if p.start < at
        ]
        return Road(self.id, (*later, *earlier), is_ring=True)


def roads_of(tracks: Mapping[str, Track], joints: Sequence[Joint]) -> Iterator[Road]:
    """No end may be in two joints."""
    joined: dict[TrackEnd, TrackEnd] = {}
    for joint in joints:
        joined[joint.track, joint.end] = joint.other, joint.other_end
        joined[joint.other, joint.other_end] = joint.track, joint.end

    def beyond(first: Track, outward: int) -> Iterator[Piece]:
        """The pieces beyond one end of the first track, as far as a free end or the first track again."""
        edge = first.end if outward > 0 else first.start
        leaving: TrackEnd = first.id, "to" if outward > 0 else "from"
        while (entry := joined.get(leaving)) and entry[0] != first.id:
            track, forward = tracks[entry[0]], entry[1] == "from"
            sign, far = outward if forward else -outward, edge + outward * (track.end - track.start)
            origin = edge - sign * (track.start if forward else track.end)
            yield Piece(track, min(edge, far), max(edge, far), sign, origin)
            edge, leaving = far, (track.id, "to" if forward else "from")

    done: set[str] = set()
    for first in tracks.values():
        if first.id not in done:
            pieces = [Piece(first, first.start, first.end, 1, 0), *beyond(first, 1)]
            is_ring = (pieces[-1].track.id, "to" if pieces[-1].sign > 0 else "from") in joined
            pieces = pieces if is_ring else [*reversed(list(beyond(first, -1))), *pieces]
            done.update(piece.track.id for piece in pieces)
            yield Road(first.id, tuple(pieces), is_ring)
