"""The blocking-time arithmetic of a scenario: the headway that each block needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from designer.blocking.authority import AuthorityNeed
from designer.blocking.pairing import Pairing
from designer.blocking.results import BlockHeadway, ScenarioResult, Status
from designer.case.operations import Scenario
from designer.case.signalling import Signalling
from designer.network.equipment import Marker
from designer.units import METRE, Floats, Ints, km_from_mm, mm_from_m

ROUNDING_S = 1e-6
"""Headways closer than this are equal."""


def status_of(scenario: Scenario, headway_s: float) -> Status:
    if headway_s <= scenario.headway_s + ROUNDING_S:
        return "met"
    return (
        "within_tolerance"
        if headway_s <= scenario.headway_s + scenario.tolerance_s + ROUNDING_S
        else "missed"
    )


@dataclass(frozen=True, eq=False)
class Requirement:
    """A scenario made ready for any layout.

    A block from board x to board y needs the headway `released(y) - claimed(x)`. Both rise with position,
    and they are infinite where the scenario does not cover the block.
    """

    pairing: Pairing
    need: AuthorityNeed
    signalling: Signalling
    overlap: int
    turnouts: Ints
    """The near and far counter of each turnout on the follower's route, a row each."""

    @property
    def scenario(self) -> Scenario:
        return self.pairing.scenario

    @property
    def release_s(self) -> float:
        return self.signalling.release_s + self.scenario.extra_release_s

    def claimed(self, boards: Ints, setting_s: Floats | float) -> Floats:
        """When the follower's blocking time starts for the block from each board."""
        time = self.need(boards / METRE) - setting_s - self.pairing.follower_zero_s
        return np.where(boards + self.overlap < self.pairing.covered[1], time, np.inf)

    def released(self, boards: Ints) -> Floats:
        """When the leader has released all that it shares of the block up to each board."""
        leader = self.pairing.leader
        fronts = self._last_counter(boards) + mm_from_m(leader.train.length_m)
        time = leader.trajectory.reaches(fronts / METRE) + self.release_s - self.pairing.leader_zero_s
        return np.where(boards + self.overlap > self.pairing.covered[0], time, -np.inf)

    def setting_s(self, starts: Ints, ends: Ints) -> Floats:
        """The route setting time of the blocks between these boards."""
        near, far = self.turnouts.T
        holds_turnout = near.searchsorted(ends + self.overlap) > far.searchsorted(
            starts + self.overlap, "right"
        )
        return np.where(
            holds_turnout, self.signalling.route_setting_points_s, self.signalling.route_setting_s
        )

    def block_headways(self, boards: Ints) -> Floats:
        """What each block between successive boards needs; minus infinity where it is not covered."""
        return self.headways_between(boards[:-1], boards[1:])

    def headways_between(self, starts: Ints, ends: Ints) -> Floats:
        return self.released(ends) - self.claimed(starts, self.setting_s(starts, ends))

    def _last_counter(self, boards: Ints) -> Ints:
        return np.minimum(boards + self.overlap, self.pairing.shared[1])

    def result(
        self, boards: Sequence[Marker], names: Mapping[Marker, str], *, blocks: bool = False
    ) -> ScenarioResult:
        """The outcome with these boards on the follower's route, of which a block must be covered."""
        positions = np.array([board.position for board in boards])
        headways = self.block_headways(positions)
        critical, scenario = int(headways.argmax()), self.scenario
        listed = np.flatnonzero(np.isfinite(headways)) if blocks else np.array([critical])
        rows = dict(zip(listed.tolist(), self._blocks(boards, positions, listed, names), strict=True))
        return ScenarioResult(
            id=scenario.id,
            case=scenario.case,
            required_s=scenario.headway_s,
            tolerance_s=scenario.tolerance_s,
            headway_s=seconds(headways[critical]),
            margin_s=seconds(scenario.headway_s - headways[critical]),
            status=status_of(scenario, headways[critical]),
            critical_block=rows[critical],
            blocks=tuple(rows.values()) if blocks else (),
        )

    def _blocks(
        self, boards: Sequence[Marker], positions: Ints, listed: Ints, names: Mapping[Marker, str]
    ) -> list[BlockHeadway]:
        pairing, starts, ends = self.pairing, positions[listed], positions[listed + 1]
        leader, follower = pairing.leader.trajectory, pairing.follower.trajectory
        setting, counter = self.setting_s(starts, ends), self._last_counter(ends)
        start, end = self.claimed(starts, setting), self.released(ends)
        follower_in = follower.leaves(starts / METRE) - pairing.follower_zero_s
        leader_in, leader_out, at_counter = (
            leader.leaves(at / METRE) - pairing.leader_zero_s
            for at in (starts, counter - self.overlap, counter)
        )
        columns = {
            "headway_s": end - start,
            "route_setting_s": setting,
            "approach_s": follower_in - start - setting,
            "running_s": leader_out - leader_in,
            "overlap_s": at_counter - leader_out,
            "clearing_s": end - self.release_s - at_counter,
            "release_s": np.full(len(listed), self.release_s),
            "offset_s": leader_in - follower_in,
            "start_s": start,
            "end_s": end,
        }
        return [
            BlockHeadway(
                from_board=names[boards[i]],
                to_board=names[boards[i + 1]],
                from_km=km_from_mm(boards[i].at),
                to_km=km_from_mm(boards[i + 1].at),
                **{key: seconds(column[row]) for key, column in columns.items()},
            )
            for row, i in enumerate(listed)
        ]


def seconds(value: float) -> float:
    """As results give a time: to the millisecond."""
    return round(float(value), 3) + 0.0
