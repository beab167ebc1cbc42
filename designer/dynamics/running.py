"""The planned run of a service."""

from dataclasses import dataclass
from functools import cached_property

from designer.case.operations import Service
from designer.case.trains import Train
from designer.dynamics.approach import Approach, approaches_of
from designer.dynamics.braking import Brakes
from designer.dynamics.profile import Terrain
from designer.dynamics.steps import Steps
from designer.dynamics.trajectory import Trajectory
from designer.network.equipment import Marker
from designer.network.network import Halt
from designer.network.route import Route
from designer.units import METRE


@dataclass(frozen=True, eq=False)
class Run:
    """A service as planned on a layout."""

    service: Service
    train: Train
    route: Route
    halts: tuple[Halt, ...]
    terrain: Terrain
    limits: Steps
    """By the position of the front, each held until the tail has left it."""
    brakes: Brakes
    trajectory: Trajectory
    fastest_approaches: tuple[Approach, ...]
    """Of a lambda or gamma train, without its supplement."""
    slowed_by: tuple[tuple[Halt, Marker], ...]
    """The boards whose curves it keeps under on the way to a stop."""

    @cached_property
    def approaches(self) -> tuple[Approach, ...]:
        return approaches_of(self.trajectory, [halt.position / METRE for halt in self.halts], self.brakes)

    @property
    def running_time_s(self) -> float:
        return float(self.trajectory.reaches(self.route.end / METRE))

    @property
    def moving_time_s(self) -> float:
        """From entering the line until the tail has left it."""
        ends = self.trajectory.reaches(
            [self.route.start / METRE, self.route.end / METRE + self.train.length_m]
        )
        return float(ends[1] - ends[0]) - sum(halt.dwell_s for halt in self.halts)
