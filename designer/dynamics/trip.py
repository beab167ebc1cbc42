"""The fastest way to run a route: under its limits and, with ETCS, under the curves of boards at stops."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from designer.case.trains import Train
from designer.dynamics.approach import Approach, approaches_of
from designer.dynamics.braking import Brakes, EtcsBrakes
from designer.dynamics.ceiling import Cap, Ceiling, board_caps, ceiling_of, decrease_caps
from designer.dynamics.driving import STALL_SPEED, StallError, drive
from designer.dynamics.profile import Terrain, mean_gradient
from designer.dynamics.steps import FAR_M, Steps
from designer.dynamics.traction import Traction
from designer.dynamics.trajectory import Trajectory
from designer.limits import current
from designer.units import HOUR_S, Floats


class OutOfReachError(Exception):
    """A board's curve comes down to rest short of the stop, and there is no release speed to draw up at."""

    def __init__(self, stop: float, board: float) -> None:
        self.stop, self.board = stop, board


class Restraint(NamedTuple):
    """What a board beyond a stop asks of the approach: to keep under its curve, or to stop gaining speed."""

    stop: float
    board: float
    overlap_m: float
    steady: tuple[float, float] | None = None
    """From this position, no more than this speed."""


@dataclass(frozen=True, eq=False)
class Profile:
    """The speed by position, with no supplement."""

    position: Floats
    speed: Floats
    restraints: tuple[Restraint, ...]
    approaches: tuple[Approach, ...]


@dataclass(frozen=True, eq=False)
class Trip:
    """Positions are metres along the route."""

    train: Train
    brakes: Brakes
    terrain: Terrain
    limits: Steps
    clear: float
    """Where the train has left the line behind."""
    stops: tuple[float, ...]
    starts: bool
    ends: bool
    """At the first stop, and at the last."""

    @property
    def start(self) -> float:
        return self.stops[0] if self.starts else 0.0

    def fastest(self, boards: Floats, overlaps_m: Floats) -> Profile:
        """Only a board that the run would cross restrains it, so no other changes it by the least amount."""
        profile = self._profile(())
        while more := tuple(self._called_for(profile, boards, overlaps_m)):
            profile = self._profile(profile.restraints + more)
        return profile

    def _called_for(self, profile: Profile, boards: Floats, overlaps_m: Floats) -> Iterator[Restraint]:
        known = set(profile.restraints)
        for approach in profile.approaches:
            samples = approach.crossings_of(boards, overlaps_m)
            for n in np.flatnonzero(samples >= 0):
                i, restraint = samples[n], Restraint(approach.stop, float(boards[n]), float(overlaps_m[n]))
                if restraint in known and approach.acceleration[i] > 0:
                    # The curve lies earlier for a train that accelerates, so this one holds its speed.
                    before, release = (
                        max(i - 1, 0),
                        self.brakes.release_speeds(boards[[n]], overlaps_m[[n]])[0],
                    )
                    speed = max(approach.speed[before], release, STALL_SPEED)
                    restraint = restraint._replace(steady=(float(approach.position[before]), float(speed)))
                if restraint not in known:
                    yield restraint
                    break

    @cached_property
    def _profiles(self) -> dict[tuple[Restraint, ...], Profile]:
        return {}

    def _profile(self, restraints: tuple[Restraint, ...]) -> Profile:
        if restraints not in self._profiles:
            position, speed = self._driven([*self._decreases, *self._caps(restraints)])
            approaches: tuple[Approach, ...] = ()
            if isinstance(self.brakes, EtcsBrakes) and self.stops:
                trajectory = Trajectory.timed(position, speed, dict.fromkeys(self.stops, 0.0), self.start)
                approaches = approaches_of(trajectory, self.stops, self.brakes, self.starts)
            self._profiles[restraints] = Profile(position, speed, restraints, approaches)
        return self._profiles[restraints]

    @cached_property
    def _decreases(self) -> list[Cap]:
        return list(decrease_caps(self.brakes, self.limits)) if isinstance(self.brakes, EtcsBrakes) else []

    def _caps(self, restraints: tuple[Restraint, ...]) -> Iterator[Cap]:
        for stop, board, overlap_m, steady in restraints:
            previous = self.stops[index - 1] if (index := self.stops.index(stop)) else -np.inf
            if steady:
                yield Cap(np.array([steady[0], stop]), np.full(2, steady[1] ** 2 / 2))
            elif isinstance(self.brakes, EtcsBrakes):
                for cap in board_caps(
                    self.brakes.with_overlap(overlap_m), self.limits, board, previous, stop
                ):
                    if cap.energy[-1] < STALL_SPEED**2 / 2:
                        raise OutOfReachError(stop, board)
                    yield cap

    def _driven(self, caps: list[Cap]) -> tuple[Floats, Floats]:
        traction, length, terrain = Traction.of(self.train), self.train.length_m, self.terrain
        limits, approach = self.limits, float(terrain.resistance.values[0])
        if not self.starts:
            # The approach is endless, so the train arrives at the speed that it can keep there.
            if (steady := traction.steady_speed(float(limits.values[0]), approach)) < STALL_SPEED:
                raise StallError(self.start, approach)
            limits = Steps.of(np.append(terrain.start, limits.edges), np.append(steady, limits.values))

        changes = np.append(terrain.resistance.edges, terrain.resistance.edges + length)
        nodes = np.append(
            [terrain.start - FAR_M, terrain.start - FAR_M / 10, self.clear], changes[changes < self.clear]
        )
        ceiling = ceiling_of(limits, caps, self.stops, self.train.service_braking_ms2, nodes)
        first, last = ceiling.nodes.searchsorted(
            [self.start if self.starts else -np.inf, self.stops[-1] if self.ends else np.inf]
        )
        ceiling = Ceiling(ceiling.nodes[first : last + 1], ceiling.start[first:last], ceiling.end[first:last])
        steps, permille = (
            current().run_hours * HOUR_S + len(ceiling.nodes),
            mean_gradient(terrain, length, ceiling.nodes),
        )
        position, speed = drive(ceiling, permille, traction, steps, from_rest=self.starts)
        # A trajectory has no ends, so before its start and after its end it goes on at a walking pace.
        if self.starts:
            position, speed = np.append(position[0] - [FAR_M, 1], position), np.append([1.0, 1.0], speed)
        if self.ends:
            position, speed = np.append(position, position[-1] + 1), np.append(speed, 1.0)
        return np.append(position, position[-1] + FAR_M), np.append(speed, speed[-1])
