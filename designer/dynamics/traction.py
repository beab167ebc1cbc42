"""What a train can accelerate at."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from designer.case.trains import Train
from designer.units import GRAVITY, KMH


@dataclass(frozen=True)
class Traction:
    """Forces divided by the inertial mass, so all in m/s², by speed in m/s."""

    speeds: tuple[float, ...]
    pull: tuple[float, ...]
    """Linear between `speeds`, level beyond them."""
    drag: tuple[float, float, float]
    """Davis coefficients."""
    per_permille: float

    @classmethod
    def of(cls, train: Train) -> "Traction":
        given = train.acceleration_ms2
        if given is not None:
            rows = [(p.kmh * KMH, p.ms2) for p in given] if isinstance(given, tuple) else [(0.0, given)]
            speeds, pull = zip(*rows, strict=True)
            return cls(speeds, pull, (0, 0, 0), GRAVITY / 1000)
        if not (train.mass_t and train.tractive_effort and train.resistance):
            raise ValueError("a validated train has an acceleration or its forces")
        rotating = 1 + (train.rotating_mass_percent or 0) / 100
        inertia, davis = 1000 * train.mass_t * rotating, train.resistance
        return cls(
            tuple(point.kmh * KMH for point in train.tractive_effort),
            tuple(1000 * point.kn / inertia for point in train.tractive_effort),
            (davis.a_n / inertia, davis.b_n_per_kmh / KMH / inertia, davis.c_n_per_kmh2 / KMH**2 / inertia),
            GRAVITY / 1000 / rotating,
        )

    def acceleration(self, speed: float, permille: float) -> float:
        """Under full effort, with `permille` the mean gradient under the train."""
        speeds, pulls = self.speeds, self.pull
        i = bisect_right(speeds, speed)
        if 0 < i < len(speeds):
            share = (speed - speeds[i - 1]) / (speeds[i] - speeds[i - 1])
            pull = pulls[i - 1] + share * (pulls[i] - pulls[i - 1])
        else:
            pull = pulls[i and -1]
        a, b, c = self.drag
        return pull - a - (b + c * speed) * speed - self.per_permille * permille

    def steady_speed(self, limit: float, permille: float) -> float:
        """The highest speed up to `limit` that the train can keep on an endless gradient, or 0."""
        too_fast = limit
        for speed in np.linspace(limit, 0, 200).tolist():
            if self.acceleration(speed, permille) >= 0:
                while too_fast - speed > 1e-9:
                    middle = (speed + too_fast) / 2
                    holds = self.acceleration(middle, permille) >= 0
                    speed, too_fast = (middle, too_fast) if holds else (speed, middle)
                return float(speed)
            too_fast = speed
        return 0.0

    def stable_step_s(self) -> float:
        """A time step that stays stable where the effort falls steeply with speed."""
        slopes = np.abs(np.diff(self.pull) / np.diff(self.speeds))
        return float(np.clip(0.25 / slopes.max(initial=1e-9), 0.05, 1.0))
