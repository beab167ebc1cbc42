"""Rows of the case that hold over a span of kilometres, as they lie on a road or along a route."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from designer.case.fields import Direction, Span
from designer.case.line import Track
from designer.network.roads import Piece, heading
from designer.units import Ints

Row = TypeVar("Row", bound=Span)


class Lying(NamedTuple, Generic[Row]):
    start: int
    end: int
    row: Row
    direction: Direction
    """The way along its track in which the coordinate rises."""


class Spans(Generic[Row]):
    """A row holds on its `track`, or else on every track of its `chainage`."""

    def __init__(self, rows: Sequence[Row]) -> None:
        scopes: dict[tuple[str | None, str | None], list[Row]] = {}
        for row in rows:
            track = getattr(row, "track", None)
            scopes.setdefault((track, None if track else getattr(row, "chainage", None)), []).append(row)
        self._scopes: dict[tuple[str | None, str | None], tuple[list[Row], Ints]] = {
            scope: (own, np.array([(row.start, row.end) for row in own]).T) for scope, own in scopes.items()
        }

    def on(self, track: Track, low: int, high: int) -> Iterator[Row]:
        """Those that hold somewhere between two of its own kilometres."""
        for scope in ((None, track.chainage), (track.id, None)):
            if scope in self._scopes:
                rows, (starts, ends) = self._scopes[scope]
                yield from (rows[i] for i in np.flatnonzero((starts < high) & (ends > low)))

    def along(self, pieces: Iterable[Piece]) -> list[Lying[Row]]:
        """On the pieces of a road or a route. A row that carries on from one to the next stays whole."""
        found: list[Lying[Row]] = []
        latest: dict[int, int] = {}
        for piece in pieces if self._scopes else ():
            low, high = sorted(piece.where(position).at for position in (piece.start, piece.end))
            for row in self.on(piece.track, low, high):
                lying = Lying(*piece.cut(row.start, row.end), row, heading(piece.sign))
                before = found[latest[id(row)]] if id(row) in latest else None
                if before and (before.end, before.direction) == (lying.start, lying.direction):
                    found[latest[id(row)]] = before._replace(end=lying.end)
                else:
                    latest[id(row)] = len(found)
                    found.append(lying)
        return found
