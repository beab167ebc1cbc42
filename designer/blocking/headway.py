"""The blocking-time arithmetic of a scenario: the headway that each block needs."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from designer.blocking.authority import AuthorityNeed
from designer.blocking.encounters import Encounter
from designer.blocking.pairing import Pairing
from designer.blocking.results import Status
from designer.case.operations import Scenario
from designer.case.signalling import Signalling
from designer.dynamics.running import Run
from designer.network.blocks import Blocks
from designer.units import METRE, Floats, Ints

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


class BlockingTimes(NamedTuple):
    """For blocks of one of the follower's moves."""

    setting_s: Floats
    start_s: Floats
    """When the follower's blocking time starts."""
    headway_s: Floats
    """What the block needs; minus infinity where the scenario does not cover it."""
    encounter: Ints
    """The index of the one that sets it."""

    @property
    def longest_s(self) -> float:
        return float(self.headway_s.max(initial=-np.inf))


@dataclass(frozen=True, eq=False)
class Requirement:
    """A scenario made ready for any boards and counters that are added to the layout it was paired on.

    For each encounter, a block from board x to board y needs the headway `released(y) - claimed(x)`. Both
    rise with position, and they are infinite where the scenario does not cover the block.
    """

    pairing: Pairing
    need_of: Callable[[Run, int], AuthorityNeed]
    """Of a follower's run, for boards with an overlap."""
    signalling: Signalling
    overlap: int

    @property
    def scenario(self) -> Scenario:
        return self.pairing.scenario

    @property
    def release_s(self) -> float:
        return self.signalling.release_s + self.scenario.extra_release_s

    def likeness(self, encounter: Encounter) -> Hashable:
        """Equal for encounters that need the same of every block, but for the release time."""
        pairing, scenario = self.pairing, self.scenario
        runs = pairing.leaders[encounter.leader], pairing.followers[encounter.follower]
        trains = [
            (run.trajectory, run.brakes, run.move.front, run.move.last, run.move.length) for run in runs
        ]
        times = pairing.leader_zero_s, pairing.follower_zero_s
        return (
            *trains,
            encounter,
            pairing.covered(encounter),
            times,
            scenario.curve,
            scenario.spare_authority_m,
        )

    def needed(self, run: Run, boards: Ints, overlap: int) -> Floats:
        """When the follower needs authority past each board. Where it starts, it has it on arriving there."""
        time, move = self.need_of(run, overlap)(boards / METRE), run.move
        if move.starts:
            time = np.where(boards < move.front, run.trajectory.reaches(move.front / METRE), time)
        return np.where(boards < move.last, time, np.inf) if move.ends else time

    def start_s(
        self, run: Run, boards: Ints, setting_s: Floats | float, overlaps: Ints | None = None
    ) -> Floats:
        """When the follower's blocking time starts for the block from each board."""
        time = self.needed(run, boards, self.overlap)
        for overlap in () if overlaps is None else set(overlaps.tolist()) - {self.overlap}:
            time[overlaps == overlap] = self.needed(run, boards[overlaps == overlap], overlap)
        return time - setting_s - self.pairing.follower_zero_s

    def plain_setting_s(self, run: Run, boards: Ints) -> Floats | float:
        """For blocks with no points. No route is set for the one that a train starts in."""
        plain_s = self.signalling.route_setting_s
        return np.where(boards < run.move.front, 0.0, plain_s) if run.move.starts else plain_s

    def freed_s(self, encounter: Encounter, counters: Ints) -> Floats:
        """When the leader has released what it shares up to each counter, or from it if they are opposing."""
        tails = (
            encounter.shift - np.maximum(counters, encounter.start)
            if encounter.opposing
            else np.minimum(counters, encounter.end) + encounter.shift
        )
        return (
            self.pairing.leaders[encounter.leader].clears(tails) + self.release_s - self.pairing.leader_zero_s
        )

    def claimed(self, encounter: Encounter, start_s: Floats, counters: Ints) -> Floats:
        """For blocks that start at these times and counters. An opposing leader frees their near end last."""
        time = start_s - self.freed_s(encounter, counters) if encounter.opposing else start_s
        covered = counters < self.pairing.covered(encounter)[1]
        return time if covered.all() else np.where(covered, time, np.inf)

    def released(self, encounter: Encounter, counters: Ints) -> Floats:
        """For blocks that end at these counters."""
        time = 0.0 if encounter.opposing else self.freed_s(encounter, counters)
        return np.where(counters > self.pairing.covered(encounter)[0], time, -np.inf)

    def starts(self, move: int, blocks: Blocks, span: int = 1) -> tuple[Floats, Floats]:
        """The route setting time and the start of each block, or with `span` of that many as one."""
        run, boards = self.pairing.followers[move], blocks.at[:-span]
        points = blocks.have_points(run.move.front, span)
        setting = np.where(points, self.signalling.route_setting_points_s, self.plain_setting_s(run, boards))
        overlaps = np.where(boards < run.move.front, self.overlap, blocks.overlaps[:-span])
        return setting, self.start_s(run, boards, setting, overlaps)

    def times(self, move: int, blocks: Blocks, span: int = 1) -> BlockingTimes:
        setting, start = self.starts(move, blocks, span)
        near, far = blocks.counters[:-span], blocks.counters[span:]
        headways, which = np.full(len(near), -np.inf), np.zeros(len(near), np.int64)
        for i, encounter in enumerate(self.pairing.encounters):
            if encounter.follower == move:
                needs = self.released(encounter, far) - self.claimed(encounter, start, near)
                worse = (needs > headways) & (near < far)
                headways[worse], which[worse] = needs[worse], i
        return BlockingTimes(setting, start, headways, which)

    def critical(self, blocks_of: Callable[[Run], Blocks]) -> tuple[dict[int, BlockingTimes], int]:
        """The blocking times of each move that the scenario covers, and the move with the longest headway."""
        times = {move: self.times(move, blocks_of(self.pairing.followers[move])) for move in self.moves}
        return times, max(times, key=lambda move: times[move].longest_s)

    @property
    def moves(self) -> list[int]:
        """Those of the follower that the scenario covers."""
        return sorted({encounter.follower for encounter in self.pairing.encounters})


def seconds(value: float) -> float:
    """As results give a time: to the millisecond."""
    return round(float(value), 3) + 0.0
