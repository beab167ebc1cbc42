"""Planning each service's run on a layout."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import numpy as np

from designer.case.fields import Direction, sign_of
from designer.case.operations import Service
from designer.case.trains import Train
from designer.dynamics.braking import Brakes, brakes_of
from designer.dynamics.braking.deceleration import RunsAwayError
from designer.dynamics.driving import StallError, TooManyStepsError
from designer.dynamics.profile import Terrain, speed_limits, terrain_of
from designer.dynamics.running import Run
from designer.dynamics.steps import Steps
from designer.dynamics.trajectory import Trajectory
from designer.dynamics.trip import OutOfReachError, Profile, Trip
from designer.errors import InputError, Place, Problem, refusal, refuse_any
from designer.limits import current, enforce
from designer.network.equipment import Equipment
from designer.network.network import Halt, Network
from designer.units import HOUR_S, KMH, METRE, km_text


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
    except OutOfReachError as short:
        raise refusal(
            place,
            f"train {train.id!r} cannot draw up to its stop at {where(short.stop)}: it calculates no release "
            f"speed for the board {short.board - short.stop:.0f} m beyond, whose curve brings it to rest "
            "first; move the board or the stop, lengthen overlap_m, or shorten last_balise_group_m",
        ) from None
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


class Planner:
    """Plans runs, and works out only once what services and layouts have in common."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._trains = {train.id: train for train in network.case.trains}
        self._terrain: dict[Direction, Terrain] = {}
        self._brakes: dict[tuple[str, Direction], Brakes] = {}
        self._trips: dict[Hashable, Trip] = {}
        self._trajectories: dict[Hashable, Trajectory] = {}

    def runs(self, equipment: Equipment) -> dict[str, Run]:
        """Raises InputError for every train that stalls, cannot hold a descent or cannot reach its stop."""
        runs, problems, hours = {}, list[Problem](), 0.0
        for i, service in enumerate(self._network.case.services):
            try:
                runs[service.id] = self.plan(service, equipment, ("services", i))
                hours += (moving := runs[service.id].moving_time_s / HOUR_S)
                enforce("run_hours", moving, "the run takes {} hours", ("services", i))
            except InputError as error:
                problems += error.problems
            enforce("all_runs_hours", hours, "the services run for at least {} hours", ("services",))
        refuse_any(problems)
        return runs

    def plan(
        self, service: Service, equipment: Equipment, place: Place, signalled: Steps | None = None
    ) -> Run:
        """`signalled` replaces the speed limits, for a system that orders lower ones."""
        train, route = self._trains[service.train], self._network.routes[service.id]
        halts = self._network.halts[service.id]
        boards = {board.position / METRE: board for board in equipment.boards_on(route)} if halts else {}
        with physical(train, service.direction, place):
            trip = self._trip(service, signalled)
            profile = trip.fastest(np.array(list(boards)))
            trajectory = self._timed(trip, profile, halts, service.supplement_percent)
        slowed_by = tuple((halts[r.stop], boards[r.board]) for r in profile.restraints if not r.steady)
        return Run(
            service, train, route, halts, trip.terrain, trip.limits, trip.brakes, trajectory,
            profile.approaches, slowed_by,
        )  # fmt: skip

    def _trip(self, service: Service, signalled: Steps | None) -> Trip:
        case, direction, train = self._network.case, service.direction, self._trains[service.train]
        route = self._network.routes[service.id]
        if direction not in self._terrain:
            self._terrain[direction] = terrain_of(case.line, direction)
        terrain = self._terrain[direction]
        if (train.id, direction) not in self._brakes:
            self._brakes[train.id, direction] = brakes_of(train, case, terrain)
        line_limits = speed_limits(self._network, route).lowest_behind(train.length_m)
        limits = signalled or line_limits.having(np.minimum(line_limits.values, train.max_kmh * KMH))
        stops = tuple(halt.position / METRE for halt in self._network.halts[service.id])
        clear = route.end / METRE + case.rules.overlap_m + train.length_m + 1
        trip = Trip(
            train, self._brakes[train.id, direction], terrain, limits, route.start / METRE, clear, stops
        )
        return self._trips.setdefault(
            (train.id, direction, route.start, route.end, limits.key(), stops), trip
        )

    def _timed(self, trip: Trip, profile: Profile, halts: tuple[Halt, ...], supplement: float) -> Trajectory:
        if (key := (profile, halts, supplement)) not in self._trajectories:
            dwells = {halt.position / METRE: halt.dwell_s for halt in halts}
            run = Trajectory.timed(
                profile.position, profile.speed / (1 + supplement / 100), dwells, trip.start
            )
            # Shows whether the brakes hold at every speed of the run.
            for ends in (slice(1, None), slice(None, -1)):
                trip.brakes.reach(
                    run.position[ends], run.speed[ends], np.maximum(run.acceleration, 0), "indication"
                )
            self._trajectories[key] = run
        return self._trajectories[key]
