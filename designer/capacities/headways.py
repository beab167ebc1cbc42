"""Least headways from stairways."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from designer.blocking.headway import seconds
from designer.blocking.pairing import pairing_of
from designer.capacities.results import PairHeadway, StretchHeadway, Where
from designer.capacities.stairway import Stairway
from designer.capacities.systems import System
from designer.capacities.systems.level3 import POINT_SPACING
from designer.network.route import shared_stretches
from designer.units import METRE, km_from_mm


def where(stairway: Stairway, row: int) -> Where:
    start, end = (
        km_from_mm(stairway.run.route.sign * at[row]) for at in (stairway.board, stairway.next_board)
    )
    return Where(track=stairway.track_of(row), from_km=start, to_km=end)


def headway_matrix(stairways: Mapping[str, Stairway], fouling: int) -> Iterator[PairHeadway]:
    for leader in stairways.values():
        for follower in stairways.values():
            routes = leader.run.route, follower.run.route
            if (
                routes[0].direction != routes[1].direction
                or routes[0].legs[0].track != routes[1].legs[0].track
            ):
                continue
            ahead, behind = leader.common(follower)
            needs, parts = leader.end[ahead] - follower.start[behind], []
            for start, end in stretches if len(stretches := shared_stretches(*routes, fouling)) > 1 else []:
                inside = np.flatnonzero((follower.near[behind] >= start) & (follower.far[behind] <= end))
                worst, at = inside[needs[inside].argmax()], max(start + fouling, routes[0].start)
                first, second = (float(each.run.trajectory.leaves(at / METRE)) for each in (leader, follower))
                parts.append(
                    StretchHeadway(
                        at_km=km_from_mm(routes[0].sign * at),
                        headway_s=seconds(needs[worst] + second - first),
                        critical_block=where(follower, behind[worst]),
                    )
                )
            yield PairHeadway(
                leader=leader.run.service.id,
                follower=follower.run.service.id,
                headway_s=seconds(needs.max()),
                critical_block=where(follower, behind[needs.argmax()]),
                stretches=tuple(parts),
            )


def scenario_headways(system: System) -> list[float]:
    """The case's scenarios under any system, each with its own curve, margin and extra release time."""
    headways, overlap, stairway = [], system.network.overlap, cache(system.stairway)
    for i, scenario in enumerate(system.railway.case.scenarios):
        pairing = pairing_of(scenario, system.runs, system.network, ("scenarios", i))
        leader = stairway(pairing.leader)
        follower = stairway(pairing.follower, scenario.curve, scenario.spare_authority_m)
        ahead, behind = leader.common(follower)
        (low, high), point = pairing.covered, follower.near == follower.far
        start, end = follower.board + overlap, follower.next_board + overlap
        counts = ((start < high) & (end > low)) | (
            point & (start >= low - POINT_SPACING) & (end <= high + POINT_SPACING)
        )
        counts &= (follower.near >= pairing.shared[0]) & (follower.far <= pairing.shared[1])
        needs = (leader.end[ahead] - follower.start[behind])[counts[behind]]
        shift = scenario.extra_release_s + pairing.follower_zero_s - pairing.leader_zero_s
        headways.append(float(needs.max()) + shift)
    return headways
