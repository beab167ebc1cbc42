"""Cliffs: places at which a headway jumps by many seconds if a board moves by a millimetre.

A least-cost layout tends to stand on their very edge, where a train that runs a little differently from
its plan needs the longer headway.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from designer.blocking.headway import Requirement
from designer.units import mm_from_m


class Cliff(NamedTuple):
    """A board from `start` to `end`, both included, is within the clearance of it."""

    kind: Literal["reach", "tail", "front"]
    """The follower's braking curve reaches no further for a while; the counter is behind the tail of the
    leader at a stop; an ETCS train stops just past the board, which would otherwise slow its approach."""
    edge: int
    start: int
    end: int


def cliffs_of(requirement: Requirement, past_reach: int, at_stops: int) -> Iterator[Cliff]:
    """With clearances in millimetres."""
    for peak in map(mm_from_m, requirement.need.jumps.tolist()):
        yield Cliff("reach", peak, peak + 1, peak + past_reach - 1)
    if not at_stops:
        return
    leader, follower = requirement.pairing.leader, requirement.pairing.follower
    first, last = requirement.pairing.shared
    for halt in leader.halts:
        if halt.dwell_s and first <= (tail := halt.position - mm_from_m(leader.train.length_m)) <= last:
            edge = tail - requirement.overlap
            yield Cliff("tail", edge, edge - at_stops + 1, edge)
    for stop in {mm_from_m(each.stop) for run in (leader, follower) for each in run.fastest_approaches}:
        if first <= stop <= last:
            yield Cliff("front", stop, stop - at_stops + 1, stop - 1)
