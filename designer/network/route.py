"""Routes. Positions are millimetres along the direction of travel, so `down` needs no code of its own."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from designer.case.fields import Direction, Span, sign_of
from designer.case.line import Track
from designer.case.operations import Service
from designer.errors import Place, refusal

BEYOND = 10**15
"""A position past the end of any line."""


def along(span: Span, direction: Direction) -> tuple[int, int]:
    """Where a train of that direction enters the span, and where it leaves it."""
    return (span.start, span.end) if direction == "up" else (-span.end, -span.start)


class Leg(NamedTuple):
    track: str
    start: int
    end: int
    entered_by_loop_turnout: bool
    """The leg starts where its own track, a loop, begins."""
    left_by_loop_turnout: bool


@dataclass(frozen=True)
class Route:
    direction: Direction
    legs: tuple[Leg, ...]

    @property
    def sign(self) -> int:
        return sign_of(self.direction)

    @property
    def start(self) -> int:
        return self.legs[0].start

    @property
    def end(self) -> int:
        return self.legs[-1].end

    def reach_of(self, index: int) -> tuple[int, int]:
        """The first and last position of a leg. A toe lies on the track that the loop leaves."""
        leg = self.legs[index]
        first = -BEYOND if index == 0 else leg.start + leg.entered_by_loop_turnout
        last = BEYOND if index == len(self.legs) - 1 else leg.end - leg.left_by_loop_turnout
        return first, last

    def pieces(self, span: Span, track: str | None) -> list[tuple[int, int]]:
        """Where the route runs in a span of one track, or of any track."""
        start, end = along(span, self.direction)
        legs = [(leg.start, leg.end) for leg in self.legs if leg.track == track]
        cut = ((max(a, start), min(b, end)) for a, b in (legs if track else [(self.start, self.end)]))
        return [(a, b) for a, b in cut if a < b]

    def track_at(self, position: int) -> str:
        return next(leg.track for i, leg in enumerate(self.legs) if position <= self.reach_of(i)[1])


def route_of(service: Service, tracks: Mapping[str, Track], place: Place) -> Route:
    path = [tracks[name] for name in service.route]
    for end, index in ((path[0], 0), (path[-1], len(path) - 1)):
        if end.loop_of is not None:
            raise refusal(
                (*place, index),
                f"a route starts and ends on a running track; write [{end.loop_of}, {end.id}, {end.loop_of}]",
            )
    legs = []
    position, entered = along(path[0], service.direction)[0], False
    for i, (track, following) in enumerate(pairwise(path), start=1):
        if following.loop_of == track.id:
            toe, leaves = along(following, service.direction)[0], False
        elif track.loop_of == following.id:
            toe, leaves = along(track, service.direction)[1], True
        else:
            raise refusal((*place, i), f"no turnout leads from track {track.id!r} to {following.id!r}")
        if toe < position:
            raise refusal(
                (*place, i),
                f"running {service.direction}, the train has already passed loop {following.id!r}",
            )
        legs.append(Leg(track.id, position, toe, entered, leaves))
        position, entered = toe, not leaves
    legs.append(Leg(path[-1].id, position, along(path[-1], service.direction)[1], False, False))
    return Route(service.direction, tuple(legs))


def shared_stretches(first: Route, second: Route, fouling: int) -> list[tuple[int, int]]:
    """The unbroken stretches of detection sections that both routes use.

    Routes that part or join share the turnout's section, so a stretch reaches to the fouling counters.
    """
    stretches: list[tuple[int, int]] = []
    ends = [leg.end for leg in second.legs]
    for a in first.legs:
        for b in second.legs[bisect_left(ends, a.start) : bisect_right(ends, a.end) + 1]:
            start, end = max(a.start, b.start), min(a.end, b.end)
            if a.track != b.track or start > end:
                continue
            if stretches and stretches[-1][1] >= start:
                start = stretches.pop()[0]
            stretches.append((start, end))
    return [
        (-BEYOND if start == first.start else start - fouling, BEYOND if end == first.end else end + fouling)
        for start, end in stretches
    ]
