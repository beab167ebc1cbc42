"""The planned run of each service."""

from bisect import bisect_left
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from designer.case.fields import Direction, sign_of
from designer.case.operations import Service
from designer.case.trains import Train
from designer.dynamics.braking import Brakes, EtcsBrakes, brakes_of
from designer.dynamics.braking.deceleration import RunsAwayError
from designer.dynamics.ceiling import ceiling_of, permitted_caps
from designer.dynamics.driving import STALL_SPEED, StallError, TooManyStepsError, drive
from designer.dynamics.profile import Terrain, speed_limits, terrain_of
from designer.dynamics.steps import FAR_M, Steps
from designer.dynamics.traction import Traction
from designer.dynamics.trajectory import Trajectory
from designer.errors import InputError, Place, Problem, refusal, refuse_any
from designer.limits import current, enforce
from designer.network.equipment import Equipment
from designer.network.network import Halt, Network
from designer.network.route import Route
from designer.units import HOUR_S, KMH, METRE, Floats, km_text


@dataclass(frozen=True, eq=False)
class Run:
    """A service as planned. It never depends on placed boards."""

    service: Service
    train: Train
    route: Route
    halts: tuple[Halt, ...]
    terrain: Terrain
    limits: Steps
    """By the position of the front, each held until the tail has left it."""
    brakes: Brakes
    trajectory: Trajectory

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


def planned_runs(network: Network, fixed: Equipment) -> dict[str, Run]:
    """Raises InputError for every train that stalls or cannot hold a descent."""
    planner, runs, problems = Planner(network, fixed), {}, list[Problem]()
    hours = 0.0
    for i, service in enumerate(network.case.services):
        try:
            runs[service.id] = planner.plan(service, ("services", i))
            hours += (moving := runs[service.id].moving_time_s / HOUR_S)
            enforce("run_hours", moving, "the run takes {} hours", ("services", i))
        except InputError as error:
            problems += error.problems
        enforce("all_runs_hours", hours, "the services run for at least {} hours", ("services",))
    refuse_any(problems)
    return runs


@contextmanager
def physical(train: Train, direction: Direction, place: Place) -> Iterator[None]:
    """Turn what a train cannot do into an input error."""

    def where(position: float) -> str:
        return f"{km_text(round(sign_of(direction) * position) / 1000)} running {direction}"

    try:
        yield
    except StallError as stall:
        cause = f"its tractive effort does not overcome {stall.permille:.1f} per mille and its resistance"
        raise refusal(place, f"train {train.id!r} stalls at {where(stall.position)}: {cause}") from None
    except TooManyStepsError:
        hours = current().run_hours
        cause = (
            f"train {train.id!r} needs more steps to accelerate than the limit run_hours of {hours:,} allows"
        )
        raise refusal(place, f"{cause}; --limit run_hours=N raises it") from None
    except RunsAwayError as fall:
        raise refusal(
            place,
            f"train {train.id!r} cannot hold the descent at {where(fall.position)}: its brake gives "
            f"{fall.brake_ms2:.3f} m/s2 and the gradient takes {fall.gradient_ms2:.3f} m/s2",
        ) from None


def mean_gradient(terrain: Terrain, length_m: float, fronts: Floats) -> Floats:
    """Averaged under the train, curves included."""
    nodes, height = terrain.resistance.integral(terrain.start, terrain.end)
    mean = (np.interp(fronts, nodes, height) - np.interp(fronts - length_m, nodes, height)) / length_m
    # Exact where the train is on one gradient, as it is all along the approach to the line.
    edges = terrain.resistance.edges
    even = edges.searchsorted(fronts) == edges.searchsorted(fronts - length_m, "right")
    return np.where(even, terrain.resistance(fronts), mean)


class Planner:
    """Plans runs, and works out only once what services have in common, as those on parallel tracks do."""

    def __init__(self, network: Network, fixed: Equipment) -> None:
        self._network, self._fixed = network, fixed
        self._trains = {train.id: train for train in network.case.trains}
        self._terrain: dict[Direction, Terrain] = {}
        self._brakes: dict[tuple[str, Direction], Brakes] = {}
        self._trajectories: dict[Hashable, Trajectory] = {}

    def plan(self, service: Service, place: Place, signalled: Steps | None = None) -> Run:
        """`signalled` replaces the speed limits, for a system that orders lower ones."""
        case, direction, train = self._network.case, service.direction, self._trains[service.train]
        route, halts = self._network.routes[service.id], self._network.halts[service.id]
        if direction not in self._terrain:
            self._terrain[direction] = terrain_of(case.line, direction)
        terrain = self._terrain[direction]
        line_limits = speed_limits(self._network, route).lowest_behind(train.length_m)
        limits = signalled or line_limits.having(np.minimum(line_limits.values, train.max_kmh * KMH))
        boards = [board.position / METRE for board in self._fixed.boards_on(route)] if halts else []
        beyond = [bisect_left(boards, halt.position / METRE) for halt in halts]
        exits = tuple(boards[i] if i < len(boards) else None for i in beyond)

        with physical(train, direction, place):
            if (train.id, direction) not in self._brakes:
                self._brakes[train.id, direction] = brakes_of(train, case, terrain)
            brakes = self._brakes[train.id, direction]
            key = (train.id, direction, route.start, route.end, limits.key(), halts, exits)
            if (trajectory := self._trajectories.get((key, service.supplement_percent))) is None:
                position, speed = self._profile(train, brakes, terrain, route, limits, halts, exits)
                dwells = {halt.position / METRE: halt.dwell_s for halt in halts}
                speed = speed / (1 + service.supplement_percent / 100)
                trajectory = Trajectory.timed(position, speed, dwells, route.start / METRE)
                self._trajectories[key, service.supplement_percent] = trajectory
                # Shows whether the brakes hold at every speed of the run.
                accelerating = np.maximum(trajectory.acceleration, 0)
                for ends in (slice(1, None), slice(None, -1)):
                    brakes.reach(
                        trajectory.position[ends], trajectory.speed[ends], accelerating, "indication"
                    )
        return Run(service, train, route, halts, terrain, limits, brakes, trajectory)

    def _profile(
        self,
        train: Train,
        brakes: Brakes,
        terrain: Terrain,
        route: Route,
        limits: Steps,
        halts: tuple[Halt, ...],
        exits: tuple[float | None, ...],
    ) -> tuple[Floats, Floats]:
        traction, length = Traction.of(train), train.length_m
        start, stops = route.start / METRE, [halt.position / METRE for halt in halts]
        caps = list(permitted_caps(brakes, limits, stops, exits)) if isinstance(brakes, EtcsBrakes) else []

        # The approach is endless, so the train arrives at the speed that it can keep there.
        approach = float(terrain.resistance.values[0])
        if (steady := traction.steady_speed(float(limits.values[0]), approach)) < STALL_SPEED:
            raise StallError(start, approach)
        limits = Steps.of(np.append(terrain.start, limits.edges), np.append(steady, limits.values))

        clear = route.end / METRE + self._network.case.rules.overlap_m + length + 1
        changes = np.append(terrain.resistance.edges, terrain.resistance.edges + length)
        nodes = np.append(
            [terrain.start - FAR_M, terrain.start - FAR_M / 10, clear], changes[changes < clear]
        )
        ceiling = ceiling_of(limits, caps, stops, train.service_braking_ms2, nodes)
        steps = current().run_hours * HOUR_S + len(ceiling.nodes)
        position, speed = drive(ceiling, mean_gradient(terrain, length, ceiling.nodes), traction, steps)
        return np.append(position, position[-1] + FAR_M), np.append(speed, speed[-1])
