"""A braking curve: a chain of parabolas, with a new arc at each speed step and gradient change."""

import numpy as np
from numpy.typing import ArrayLike

from designer.dynamics.profile import Terrain
from designer.dynamics.steps import FAR_M, Steps
from designer.units import Floats

WEAKEST_MS2 = 0.005
"""A net deceleration under this does not hold a train: stopping from 100 km/h would take 77 km."""


class RunsAwayError(Exception):
    """The gradient outweighs the brake."""

    def __init__(self, position: float, brake_ms2: float, gradient_ms2: float) -> None:
        self.position, self.brake_ms2, self.gradient_ms2 = position, brake_ms2, gradient_ms2


class Deceleration:
    """The brake's deceleration by speed, plus the gradient's by the position of the front.

    Within a speed step, v²/2 falls by the integral of the deceleration over distance. That integral, the
    work, is piecewise linear and rising, so an arc over any gradients is one interpolation each way.
    """

    def __init__(self, brake: Steps, gradient: Steps, terrain: Terrain) -> None:
        self.brake, self.gradient = brake, gradient
        self._start, self._end = terrain.start, terrain.end
        self._bounds = [0.0, *brake.edges.tolist(), np.inf]
        self._work: dict[int, tuple[Floats, Floats]] = {}

    def end_of(self, position: ArrayLike, speed: ArrayLike) -> Floats:
        """Where a train that brakes from `position` at `speed` comes to rest."""
        return self._follow(position, 0.0, speed, forward=True)

    def start_of(self, position: ArrayLike, final_speed: float, speed: ArrayLike) -> Floats:
        """Where the curve through `final_speed` at `position` has `speed`; past it for a lower speed."""
        ahead = self._follow(position, np.minimum(speed, final_speed), final_speed, forward=True)
        return self._follow(ahead, final_speed, np.maximum(speed, final_speed), forward=False)

    def _follow(self, position: ArrayLike, low: ArrayLike, high: ArrayLike, *, forward: bool) -> Floats:
        at = np.asarray(position, float) + np.zeros(np.broadcast(low, high).shape)
        low, high = np.asarray(low), np.asarray(high)
        slowest, fastest = low.min(initial=np.inf), high.max(initial=0)
        steps = range(len(self.brake.values))
        for step in reversed(steps) if forward else steps:
            floor, top = self._bounds[step : step + 2]
            if floor >= fastest or top <= slowest:
                continue
            first, last = np.minimum(np.maximum(low, floor), top), np.minimum(np.maximum(high, floor), top)
            if (energy := (last**2 - first**2) / 2).any():
                nodes, work = self._work_in(step)
                done = np.interp(at, nodes, work) + (energy if forward else -energy)
                at = np.interp(done, work, nodes)
        return np.asarray(at)

    def gradient_in(self, step: int) -> Steps:
        """The gradient's deceleration within one speed step."""
        return self.gradient

    def weakest(self) -> float:
        """The least deceleration at any speed and place."""
        return min(float(a + self.gradient_in(i).values.min()) for i, a in enumerate(self.brake.values))

    def _work_in(self, step: int) -> tuple[Floats, Floats]:
        if step not in self._work:
            brake, gradient = float(self.brake.values[step]), self.gradient_in(step)
            nodes, climb = gradient.integral(self._start, self._end)
            steepest = int(gradient.values.argmin())
            if brake + (fall := float(gradient.values[steepest])) < WEAKEST_MS2:
                position = float(nodes[steepest])
                raise RunsAwayError(position if position > self._start - FAR_M else self._start, brake, -fall)
            self._work[step] = nodes, brake * (nodes - self._start) + climb
        return self._work[step]
