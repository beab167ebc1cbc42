"""Cliffs: places at which a headway jumps by many seconds if a board moves by a millimetre.

A least-cost layout tends to stand on their very edge, where a train that runs a little differently from
its plan needs the longer headway.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from designer.blocking.encounters import Encounter
from designer.blocking.headway import Requirement
from designer.units import mm_from_m


class Cliff(NamedTuple):
    """On the follower's route. A board from `start` to `end`, both included, is within its clearance."""

    kind: Literal["reach", "tail", "front"]
    """The follower's braking curve reaches no further for a while; the counter is behind the tail of the
    leader at a stop; an ETCS train stops just past the board, which would otherwise slow its approach."""
    edge: int
    """The first place on the wrong side."""
    start: int
    end: int


def cliffs_of(
    requirement: Requirement, encounter: Encounter, past_reach: int, at_stops: int
) -> Iterator[Cliff]:
    """With clearances in millimetres."""
    pairing, overlap = requirement.pairing, requirement.overlap
    leader, follower = pairing.leaders[encounter.leader], pairing.followers[encounter.follower]
    for peak in map(mm_from_m, requirement.need_of(follower, overlap).jumps.tolist()):
        yield Cliff("reach", peak - 1, peak + 1, peak + past_reach - 1)
    if not at_stops:
        return
    for tail in (
        halt.position - leader.move.length for halt in leader.halts[leader.move.starts :] if halt.dwell_s
    ):
        counter = encounter.shift - tail if encounter.opposing else tail - encounter.shift
        if encounter.start <= counter <= encounter.end:
            board = counter - overlap
            yield (
                Cliff("tail", board - 1, board, board + at_stops - 1)
                if encounter.opposing
                else Cliff("tail", board + 1, board - at_stops + 1, board)
            )
    stops = {mm_from_m(each.stop) for each in follower.fastest_approaches}
    stops |= {
        mm_from_m(each.stop) - encounter.shift for each in leader.fastest_approaches if not encounter.opposing
    }
    for stop in sorted(stops):
        if encounter.start <= stop <= encounter.end:
            yield Cliff("front", stop, stop - at_stops + 1, stop - 1)
