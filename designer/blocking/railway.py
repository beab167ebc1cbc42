"""A case made ready for study: its network, fixed equipment, runs and requirements."""

from collections.abc import Hashable, Iterator, Mapping
from copy import copy

import numpy as np

from designer.blocking.authority import AuthorityNeed, authority_need
from designer.blocking.headway import Requirement
from designer.blocking.pairing import Pairing, pairing_of
from designer.blocking.results import ScenarioResult
from designer.case import Case
from designer.case.fields import Direction
from designer.case.references import reference_problems
from designer.dynamics.bars import standing_bars
from designer.dynamics.planning import Planner
from designer.dynamics.running import Run
from designer.errors import InputError, Problem, refuse_any
from designer.limits import enforce
from designer.network.equipment import Equipment, Marker
from designer.network.fixed import fixed_equipment
from designer.network.network import Barred, Network
from designer.network.route import Route
from designer.units import Floats, km_from_mm


class Railway:
    """Its runs are those under the fixed boards. Raises InputError for a case that cannot be studied."""

    def __init__(self, case: Case) -> None:
        refuse_any(reference_problems(case))
        self.case = case
        self.network = Network(case)
        self.fixed = fixed_equipment(self.network)
        self.planner = Planner(self.network)
        self._needs: dict[Hashable, AuthorityNeed] = {}
        self._take(self.planner.runs(self.fixed.equipment))
        self._standing = standing_bars(self.runs.values(), case.rules.no_stop_zones)

    def on(self, equipment: Equipment) -> "Railway":
        """With the runs that the trains have under these boards. Boards that a design places change none."""
        runs = self.planner.runs(equipment)
        if all(run.trajectory is self.runs[name].trajectory for name, run in runs.items()):
            return self
        other = copy(self)
        other._take(runs)
        return other

    def alone(self, scenario: int) -> "Railway":
        """With no other scenario."""
        other = copy(self)
        other.case = self.case.model_copy(update={"scenarios": (self.case.scenarios[scenario],)})
        other.requirements = [self.requirements[scenario]]
        return other

    def standing_bars(self, track: str, direction: Direction) -> list[Barred]:
        """Where no train may be held."""
        return self._standing.get((track, direction), [])

    def rule_bars(self, track: str, direction: Direction) -> Iterator[Barred]:
        """Where the rules allow no board but a fixed one."""
        yield from self.network.turnout_bars(track, direction)
        yield from self.network.zone_bars(track, direction)
        yield from self.standing_bars(track, direction)

    def _take(self, runs: dict[str, Run]) -> None:
        self.runs, pairings, problems = runs, [], list[Problem]()
        for i, scenario in enumerate(self.case.scenarios):
            try:
                pairings.append(pairing_of(scenario, self.runs, self.network, ("scenarios", i)))
            except InputError as error:
                problems += error.problems
        refuse_any(problems)
        covered = sum(
            min(p.covered[1], p.follower.route.end) - max(p.covered[0], p.follower.route.start)
            for p in pairings
        )
        enforce("scenario_km", km_from_mm(covered), "together they cover {} km", ("scenarios",))
        self.requirements = [self.requirement(pairing) for pairing in pairings]

    def requirement(self, pairing: Pairing) -> Requirement:
        follower, scenario, signalling = pairing.follower, pairing.scenario, self.case.signalling
        key = follower.trajectory, scenario.curve, scenario.spare_authority_m
        if key not in self._needs:
            self._needs[key] = authority_need(follower, *key[1:], signalling.departure_clear_m)
        turnouts = self.network.turnout_sections(follower.route)
        return Requirement(pairing, self._needs[key], signalling, self.network.overlap, turnouts)

    def boards_by_route(self, equipment: Equipment) -> dict[Route, list[Marker]]:
        routes = {requirement.pairing.follower.route for requirement in self.requirements}
        return {route: equipment.boards_on(route) for route in routes}

    def headways(self, equipment: Equipment) -> Floats:
        """The headway that each scenario reaches."""
        positions = {
            route: np.array([board.position for board in boards])
            for route, boards in self.boards_by_route(equipment).items()
        }
        return np.array(
            [r.block_headways(positions[r.pairing.follower.route]).max() for r in self.requirements]
        )

    def results(
        self, equipment: Equipment, names: Mapping[Marker, str], *, blocks: bool = False
    ) -> tuple[ScenarioResult, ...]:
        boards = self.boards_by_route(equipment)
        return tuple(
            r.result(boards[r.pairing.follower.route], names, blocks=blocks) for r in self.requirements
        )
