"""Where a scenario's two trains share the line, and whether they fit its case."""

from dataclasses import dataclass

from designer.case.operations import Scenario
from designer.dynamics.running import Run
from designer.errors import InputError, Place, refusal
from designer.network.network import Network
from designer.network.route import BEYOND, shared_stretches
from designer.network.stops import front_at
from designer.units import METRE, km_text, mm_from_km


@dataclass(frozen=True, eq=False)
class Pairing:
    """A scenario's trains and places. Positions are millimetres along their direction."""

    scenario: Scenario
    leader: Run
    follower: Run
    shared: tuple[int, int]
    """The unbroken stretch of shared sections, from counter to counter."""
    covered: tuple[int, int]
    """Blocks that lie at least partly in here count."""
    leader_zero_s: float
    follower_zero_s: float
    """The headway runs from the first of these moments to the second, each in its own run's time."""


def pairing_of(scenario: Scenario, runs: dict[str, Run], network: Network, place: Place) -> Pairing:
    leader, follower = runs[scenario.leader], runs[scenario.follower]
    route = follower.route
    names = f"leader {scenario.leader!r} and follower {scenario.follower!r}"
    if leader.route.direction != route.direction:
        raise refusal(
            place, f"{names} run in opposite directions; a headway is between trains of one direction"
        )
    if not (stretches := shared_stretches(leader.route, route, network.fouling)):
        raise refusal(place, f"{names} share no track")
    if misfit := _misfit(scenario, leader, follower):
        raise _does_not_fit(scenario, misfit, place)

    km = network.stations[scenario.station].km if scenario.station else scenario.at_km
    if km is None:
        at = follower.halts[0].position if follower.halts else route.start
    elif not route.start <= (at := route.sign * mm_from_km(km)) <= route.end:
        raise refusal((*place, "station" if scenario.station else "at_km"), f"{km_text(km)} is off the route")
    elif scenario.station and not scenario.case.startswith("C"):
        at = _at_platform(scenario.station, (follower, leader), network, at)
    shared = _stretch(scenario, stretches, at)
    if scenario.case in ("C_end", "C_start"):
        toe = _toe(scenario, leader, follower, shared, network, place)
        at = toe if scenario.station else at

    low = -BEYOND if scenario.from_km is None else mm_from_km(scenario.from_km)
    high = BEYOND if scenario.to_km is None else mm_from_km(scenario.to_km)
    first, last = sorted((route.sign * low, route.sign * high))
    covered = max(first, shared[0]), min(last, shared[1])
    if max(covered[0], route.start + network.overlap) >= min(covered[1], route.end - network.overlap):
        raise refusal(place, f"between from_km and to_km there is no block that {names} share")

    def passing(run: Run) -> float:
        passes = run.trajectory.reaches if scenario.case.endswith("_end") else run.trajectory.leaves
        return float(passes(at / METRE))

    follower_zero = passing(follower)
    if scenario.measure == "departure":
        stops = [halt.position for halt in follower.halts]
        if not stops:
            raise refusal((*place, "measure"), f"follower {scenario.follower!r} has no stop to depart from")
        stop = min(stops, key=lambda stop: (scenario.case == "C_start" and stop > at, abs(stop - at)))
        follower_zero = float(follower.trajectory.leaves(stop / METRE))
    return Pairing(scenario, leader, follower, shared, covered, passing(leader), follower_zero)


def _at_platform(station: str, runs: tuple[Run, Run], network: Network, otherwise: int) -> int:
    """A station stands for the place where a train that names one of its platforms stops."""
    fronts = (
        front_at(stop, run.route, network.stations)
        for run in runs
        for stop in run.service.stops
        if stop.platform is not None
    )
    return next((front for front, called in fronts if called == station), otherwise)


def _does_not_fit(scenario: Scenario, why: str, place: Place) -> InputError:
    return refusal((*place, "case"), f"the trains do not fit case {scenario.case}: {why}")


def _misfit(scenario: Scenario, leader: Run, follower: Run) -> str | None:
    def plan(run: Run) -> object:
        return run.train.id, run.route, [halt[:2] for halt in run.halts], run.service.supplement_percent

    if scenario.case in ("A", "D"):
        if plan(leader) != plan(follower):
            return f"it is the same run twice, but {scenario.leader!r} and {scenario.follower!r} differ"
        if scenario.case == "A" and leader.halts:
            return f"it is a non-stop run, but {scenario.leader!r} stops; that is case D"
        if scenario.case == "D" and not leader.halts:
            return f"it is a stopping run, but {scenario.leader!r} has no stop; that is case A"
    elif scenario.case in ("B_start", "B_end"):
        stopping, passing = (follower, leader) if scenario.case == "B_start" else (leader, follower)
        # Both may call at the ends of the stretch, as in the paper.
        if not {halt.position for halt in stopping.halts} - {halt.position for halt in passing.halts}:
            role = "follower" if scenario.case == "B_start" else "leader"
            return (
                f"the {role} {stopping.service.id!r} must stop somewhere that {passing.service.id!r} passes"
            )
    return None


def _stretch(scenario: Scenario, stretches: list[tuple[int, int]], at: int) -> tuple[int, int]:
    """The one at or nearest to `at`. Between two, case C means the one that ends or starts at that loop."""

    def remoteness(stretch: tuple[int, int]) -> tuple[bool, int]:
        ahead, behind = stretch[0] - at, at - stretch[1]
        wrong_side = {"C_end": ahead > 0, "C_start": behind > 0}.get(scenario.case, False)
        return wrong_side, max(ahead, behind, 0)

    # On a tie, a headway at the start looks ahead.
    return min(reversed(stretches) if scenario.case.endswith("_start") else stretches, key=remoteness)


def _toe(
    scenario: Scenario, leader: Run, follower: Run, shared: tuple[int, int], network: Network, place: Place
) -> int:
    if scenario.case == "C_end":
        toe = shared[1] - network.fouling
        if not any(leg.entered_by_loop_turnout and leg.start == toe for leg in leader.route.legs):
            why = f"the leader {scenario.leader!r} must turn into a loop there that the follower passes"
            raise _does_not_fit(scenario, f"{why}; it is measured at the toe of the entry turnout", place)
    else:
        toe = shared[0] + network.fouling
        if not any(leg.left_by_loop_turnout and leg.end == toe for leg in follower.route.legs):
            why = f"the follower {scenario.follower!r} must leave a loop there that the leader passes"
            raise _does_not_fit(scenario, f"{why}; it is measured at the toe of the exit turnout", place)
    return toe
