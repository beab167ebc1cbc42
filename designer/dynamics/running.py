"""The planned run of a service's move."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from designer.case.operations import Service
from designer.case.trains import Train
from designer.dynamics.approach import Approach, approaches_of
from designer.dynamics.braking import Brakes
from designer.dynamics.profile import Terrain
from designer.dynamics.steps import Steps
from designer.dynamics.trajectory import Trajectory
from designer.network.equipment import Marker
from designer.network.moves import Move
from designer.network.route import Route
from designer.network.stops import Halt
from designer.units import METRE, Floats, Ints


@dataclass(frozen=True, eq=False)
class Run:
    """A move as planned on a layout.

    Its times count from the service's entering the line, or first departing.
    """

    service: Service
    train: Train
    move: Move
    terrain: Terrain
    limits: Steps
    """By the position of the front, each held until the tail has left it."""
    brakes: Brakes
    trajectory: Trajectory
    fastest_approaches: tuple[Approach, ...]
    """Of a lambda or gamma train, without its supplement."""
    slowed_by: tuple[tuple[Approach, Marker], ...]
    """The boards and buffer stops whose curves it keeps under on the way to a stop."""

    @property
    def route(self) -> Route:
        return self.move.route

    @property
    def halts(self) -> tuple[Halt, ...]:
        return self.move.halts

    @cached_property
    def approaches(self) -> tuple[Approach, ...]:
        stops = [halt.position / METRE for halt in self.halts]
        return approaches_of(self.trajectory, stops, self.brakes, self.move.starts)

    @property
    def running_time_s(self) -> float:
        """When it gets to the end of the line, or to the stop at which it ends."""
        return float(self.trajectory.reaches(min(self.route.end, self.move.last) / METRE))

    @property
    def moving_time_s(self) -> float:
        """From entering the line until the tail has left it."""
        start = float(self.trajectory.reaches(max(self.move.front, 0) / METRE))
        return float(self.clears(np.array(self.route.end))) - start - sum(halt.dwell_s for halt in self.halts)

    def clears(self, positions: Ints) -> Floats:
        """When its tail gets to each position.

        A train that ends has cleared them all once its dwell is over.
        """
        times = self.trajectory.reaches((positions + self.move.length) / METRE)
        return np.minimum(times, self._ended_s) if self.move.ends else times

    @cached_property
    def _ended_s(self) -> float:
        return float(self.trajectory.leaves(self.move.last / METRE))
