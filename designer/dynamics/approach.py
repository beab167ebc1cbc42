"""A train's approach to a scheduled stop, and the boards beyond the stop whose curves it crosses.

Until the train departs, its authority may end at any board at or beyond its stop. An approach *crosses* a
board if it runs above both that board's permitted curve and its release speed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from designer.dynamics.braking import Brakes
from designer.dynamics.trajectory import Trajectory
from designer.units import Floats, Ints

ON_THE_CURVE_M = 0.01
"""A run that follows a curve strays from it by less than this."""
_SAMPLE_S = 0.1


@dataclass(frozen=True, eq=False)
class Approach:
    """Samples of the run, from where a board at the stop could first matter until the train is at rest."""

    brakes: Brakes
    stop: float
    time: Floats
    position: Floats
    speed: Floats
    acceleration: Floats

    @cached_property
    def reach(self) -> Floats:
        """The board whose permitted curve each sample just touches."""
        return self.brakes.reach(self.position, self.speed, self.acceleration, "permitted")

    def crossings_of(self, boards: Floats, overlaps_m: Floats) -> Ints:
        """As `crossings`, for boards that each have an overlap of their own."""
        samples = np.full(len(boards), -1)
        near = (boards >= self.stop) & (boards < self.stop + self._furthest_m)
        for overlap_m in set(overlaps_m[near].tolist()):
            brakes, alike = self.brakes.with_overlap(overlap_m), near & (overlaps_m == overlap_m)
            samples[alike] = (self if brakes is self.brakes else replace(self, brakes=brakes)).crossings(
                boards[alike]
            )
        return samples

    @cached_property
    def _furthest_m(self) -> float:
        """No curve reaches this far beyond the stop, even with no overlap."""
        return float(self.reach.max() - self.stop + getattr(self.brakes, "overlap_m", 0))

    def crossings(self, boards: Floats, by_m: float = ON_THE_CURVE_M) -> Ints:
        """For each board, the first sample more than `by_m` past its curve; -1 if there is none."""
        samples = np.full(len(boards), -1)
        near = np.flatnonzero((boards >= self.stop) & (boards + by_m < self.reach.max()))
        if not len(near):
            return samples
        releases = self.brakes.release_speeds(boards[near])
        for release in np.unique(releases):
            alike = near[releases == release]
            first = self._furthest_above(release).searchsorted(boards[alike] + by_m, "right")
            samples[alike] = np.where(first < len(self.time), first, -1)
        return samples

    def _furthest_above(self, release: float) -> Floats:
        """The furthest reach so far, of the moments at which the train is above the release speed."""
        above = self.speed > release + 1e-6
        reach = np.where(above, self.reach, -np.inf)
        # Where it passes the release speed between two samples, the slower one stands for that moment.
        i = np.flatnonzero(np.diff(above))
        share = np.clip((release - self.speed[i]) / np.diff(self.speed)[i], 0, 1)
        np.maximum.at(reach, i + above[i], self.reach[i] + share * np.diff(self.reach)[i])
        return np.maximum.accumulate(reach)


def approaches_of(
    trajectory: Trajectory, stops: Sequence[float], brakes: Brakes, starts: bool
) -> tuple[Approach, ...]:
    """With `starts`, the train is at the first stop to begin with."""
    found, departed = [], float(trajectory.leaves(stops[0])) if starts else -np.inf
    for stop in stops[starts:]:
        leg = (trajectory.time >= departed) & (trajectory.position <= stop)
        fastest, pull = trajectory.speed[leg].max(keepdims=True), trajectory.acceleration[leg[:-1]].max()
        clear = brakes.with_overlap(0).limits(stop, fastest, float(pull))["permitted"][0] - 1
        start, end = max(float(trajectory.reaches(clear)), departed), float(trajectory.reaches(stop))
        found.append(Approach(brakes, stop, *trajectory.sampled(start, end, _SAMPLE_S)))
        departed = float(trajectory.leaves(stop))
    return tuple(found)
