"""A train's approach to a scheduled stop, and the boards beyond the stop whose curves it crosses.

Until the train departs, its authority may end at any board at or beyond its stop. An approach *crosses* a
board if it runs above both that board's permitted curve and its release speed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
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

    def crossings(self, boards: Floats, by_m: float = ON_THE_CURVE_M) -> Ints:
        """For each board, the first sample more than `by_m` past its curve; -1 if there is none."""
        samples = np.full(len(boards), -1)
        near = np.flatnonzero((boards >= self.stop) & (boards + by_m < self.reach.max()))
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


def approaches_of(trajectory: Trajectory, stops: Sequence[float], brakes: Brakes) -> tuple[Approach, ...]:
    found, departed = [], -np.inf
    for stop in stops:
        leg = (trajectory.time >= departed) & (trajectory.position <= stop)
        fastest, pull = trajectory.speed[leg].max(keepdims=True), trajectory.acceleration[leg[:-1]].max()
        clear = brakes.limits(stop, fastest, float(pull))["permitted"][0] - 1
        start, end = max(float(trajectory.reaches(clear)), departed), float(trajectory.reaches(stop))
        found.append(Approach(brakes, stop, *trajectory.sampled(start, end, _SAMPLE_S)))
        departed = float(trajectory.leaves(stop))
    return tuple(found)
