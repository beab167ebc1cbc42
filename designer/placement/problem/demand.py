"""What a scenario asks of a stretch: when each site is claimed, and when it is released."""

from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from designer.blocking.encounters import Encounter
from designer.blocking.headway import Requirement
from designer.units import METRE, Floats, Ints

_TABLE_BUDGET = 12_000_000
"""Sites whose blocking times are kept: about 200 MB. Beyond it the least used are worked out again."""
_BATCH = 16384
"""Sites worked out at a time, so that the temporary arrays stay in the processor's cache."""


class BlockingTable(NamedTuple):
    """By site: a block from site i to site j needs the headway `released[j] - claimed[i]`."""

    claimed: Floats
    released: Floats


@dataclass(frozen=True, eq=False)
class Demand:
    """One of a scenario's encounters, on one of the times that its follower runs over a stretch."""

    scenario: int
    requirement: Requirement
    encounter: Encounter
    offset: int
    """Added to a position on the follower's route, it gives the position on the stretch."""
    start: int
    """On the stretch: the board from which the follower comes."""
    first_claimed: float
    last_released: float
    first_setting_s: float

    @property
    def whole_s(self) -> float:
        """The headway with the stretch as one block."""
        return self.last_released - self.first_claimed

    @cached_property
    def worst_s(self) -> float:
        """No block inside it needs more."""
        return self.whole_s + max(self.requirement.signalling.route_setting_s - self.first_setting_s, 0)

    def table(self, sites: Ints) -> BlockingTable:
        requirement, encounter = self.requirement, self.encounter
        run = requirement.pairing.followers[encounter.follower]
        table = BlockingTable(np.empty(len(sites)), np.empty(len(sites)))
        for start in range(0, len(sites), _BATCH):
            batch = slice(start, start + _BATCH)
            boards = sites[batch] - self.offset
            counters = boards + requirement.overlap
            start_s = requirement.start_s(run, boards, requirement.plain_setting_s(run, boards))
            table.claimed[batch] = requirement.claimed(encounter, start_s, counters)
            table.released[batch] = requirement.released(encounter, counters)
        table.claimed[0], table.released[0], table.released[-1] = (
            self.first_claimed,
            -np.inf,
            self.last_released,
        )
        return table

    def furthest_counters(self, claimed: Floats, target_s: float) -> Floats:
        """Where the block from each site would just meet the target, even if no board may stand there."""
        requirement, encounter = self.requirement, self.encounter
        first, covered = requirement.pairing.covered(encounter)[0], np.isfinite(claimed)
        if encounter.opposing:
            return np.where(claimed + target_s >= 0, np.inf, first + self.offset)
        leader = requirement.pairing.leaders[encounter.leader]
        cleared = (
            np.where(covered, claimed, 0)
            + target_s
            - requirement.release_s
            + requirement.pairing.leader_zero_s
        )
        front = leader.trajectory.state(cleared)[0] * METRE
        counter = front - leader.move.length - encounter.shift
        route = requirement.pairing.followers[encounter.follower].route
        runs_on = route.open_end and encounter.end >= route.end
        limited = covered & (runs_on | (counter < encounter.end)) & (front <= leader.move.last)
        return np.where(limited, np.maximum(counter, first) + self.offset, np.inf)


class Family(NamedTuple):
    """Demands on a stretch that differ only in their release time, so that one table serves them all."""

    first: Demand
    members: list[tuple[int, float]]
    """Each one's scenario, and the seconds that it needs more than the first of every block."""

    def target(self, headways: list[float]) -> float:
        """For the first, so that every member meets its own."""
        least = inf
        for scenario, extra_s in self.members:
            if (own := headways[scenario] - extra_s) < least:
                least = own
        return least


def families_of(demands: list[Demand]) -> list[Family]:
    families: dict[Hashable, Family] = {}
    for demand in demands:
        requirement, release_s = demand.requirement, demand.requirement.release_s
        ends = demand.first_claimed + release_s * demand.encounter.opposing, demand.whole_s - release_s
        places = demand.offset, demand.start, demand.first_setting_s, *(round(end, 9) for end in ends)
        family = families.setdefault((requirement.likeness(demand.encounter), places), Family(demand, []))
        family.members.append((demand.scenario, release_s - family.first.requirement.release_s))
    return list(families.values())


class Tables:
    """Demands that are alike, on the same sites, share one, as on the two tracks of a double line."""

    def __init__(self) -> None:
        self.budget = _TABLE_BUDGET
        self._kept: OrderedDict[Demand, BlockingTable] = OrderedDict()
        self._first_alike: dict[Hashable, Demand] = {}
        self._stand_ins: dict[Demand, Demand] = {}
        self._size = 0

    def get(self, demand: Demand, sites: Ints) -> BlockingTable:
        if demand not in self._stand_ins:
            # Sites are mostly a metre apart, so the few other steps tell them all.
            steps = np.flatnonzero(sites[1:] - sites[:-1] != METRE)
            places = len(sites), sites[0], steps.tobytes(), sites[steps + 1].tobytes()
            ends = demand.offset, demand.first_claimed, demand.last_released
            key = demand.requirement.likeness(demand.encounter), demand.requirement.release_s, places, ends
            self._stand_ins[demand] = self._first_alike.setdefault(key, demand)
        demand = self._stand_ins[demand]
        if (table := self._kept.get(demand)) is not None:
            self._kept.move_to_end(demand)
            return table
        table = self._kept[demand] = demand.table(sites)
        self._size += len(sites)
        while self._size > self.budget and len(self._kept) > 1:
            self._size -= len(self._kept.popitem(last=False)[1].claimed)
        return table
