"""The simple model: run on for a delay, then brake at one rate plus the gradient under the front."""

import numpy as np

from designer.case.operations import CurveName
from designer.case.trains import SimpleBraking
from designer.dynamics.braking.deceleration import Deceleration
from designer.dynamics.profile import Terrain
from designer.dynamics.steps import Steps
from designer.units import GRAVITY, Floats


class SimpleBrakes:
    def __init__(self, braking: SimpleBraking, terrain: Terrain) -> None:
        gradient = terrain.gradient.having(GRAVITY * terrain.gradient.values / 1000)
        self.deceleration = Deceleration(Steps.of([], [braking.deceleration_ms2]), gradient, terrain)
        self.indication_gap_s = braking.indication_delay_s
        self.delays_s = {
            "permitted": braking.permitted_delay_s,
            "indication": braking.permitted_delay_s + braking.indication_delay_s,
        }

    def with_overlap(self, overlap_m: float) -> "SimpleBrakes":
        """Its curves end at the board, whatever lies beyond."""
        return self

    def reach(self, position: Floats, speed: Floats, acceleration: Floats, curve: CurveName) -> Floats:
        """The position of the board whose curve the train is just touching."""
        return self.deceleration.end_of(position + speed * self.delays_s[curve], speed)

    def limits(
        self, target: float, speed: Floats, acceleration: float = 0, target_speed: float | None = None
    ) -> dict[str, Floats]:
        """Where the front meets each curve of a board, or with `target_speed` of a speed decrease."""
        braking = self.deceleration.start_of(target, target_speed or 0.0, speed)
        return {curve: braking - speed * delay for curve, delay in self.delays_s.items()}

    def release_speeds(self, boards: Floats, overlaps_m: Floats | None = None) -> Floats:
        """It has none: its curves hold down to rest."""
        return np.zeros(len(boards))
