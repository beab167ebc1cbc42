"""A case made ready for study: its network, fixed equipment, runs and requirements."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import cache, lru_cache, partial

import numpy as np

from designer.blocking.authority import AuthorityNeed, authority_need
from designer.blocking.headway import Requirement
from designer.blocking.outcome import outcome
from designer.blocking.pairing import Pairer, Pairing
from designer.blocking.results import ScenarioResult
from designer.case import Case
from designer.case.fields import Direction
from designer.case.operations import CurveName
from designer.case.references import reference_problems
from designer.dynamics.bars import standing_bars
from designer.dynamics.planning import Planner
from designer.dynamics.running import Run
from designer.errors import InputError, Problem, refuse_any
from designer.limits import enforce
from designer.network.bars import Barred, zone_bars
from designer.network.blocks import Blocks, blocks_of
from designer.network.equipment import Equipment, Marker
from designer.network.fixed import fixed_equipment
from designer.network.network import Network
from designer.network.sections import Sections
from designer.units import METRE, Floats, km_from_mm


def _blocks_under(overlap: int, equipment: Equipment) -> Callable[..., Blocks]:
    return cache(partial(blocks_of, equipment=equipment, overlap=overlap))


def covered_km(requirements: Iterable[Requirement]) -> float:
    """The track that each covers, added up."""
    spans = (r.pairing.covered(encounter) for r in requirements for encounter in r.pairing.encounters)
    return km_from_mm(sum(max(end - start, 0) for start, end in spans))


class Railway:
    """Under the fixed equipment, until `on` gives it a layout.

    Raises InputError for a case that cannot be studied.
    """

    def __init__(self, case: Case) -> None:
        refuse_any(reference_problems(case))
        self.case = case
        self.network = Network(case)
        self.fixed = fixed_equipment(self.network)
        self.planner = Planner(self.network)
        self._blocks = lru_cache(maxsize=2)(partial(_blocks_under, self.network.overlap))
        self._needs: dict[Hashable, AuthorityNeed] = {}
        self._need_hours = [0.0]
        """Of all the needs, which copies share."""
        self.pairer = Pairer(self.network, Sections(self.network, self.fixed.equipment))
        self._take(self.fixed.equipment)
        self._standing = standing_bars(self.all_runs, self.network.no_stop_zones)
        enforce("scenario_km", covered_km(self.requirements), "together they cover {} km", ("scenarios",))

    def on(self, equipment: Equipment) -> "Railway":
        """With the runs and sections of a layout. What a design then places changes neither."""
        if equipment == self.equipment:
            return self
        other = copy(self)
        other.pairer = self.pairer.on(Sections(self.network, equipment))
        other._take(equipment)
        return other

    def with_case(self, case: Case) -> "Railway":
        """One that differs only in its scenarios."""
        other = copy(self)
        other.case = case
        other._take(self.equipment)
        return other

    def _take(self, equipment: Equipment) -> None:
        self.equipment, self.services = equipment, self.planner.runs(equipment)
        self.requirements, problems = list[Requirement](), list[Problem]()
        for i, scenario in enumerate(self.case.scenarios):
            try:
                self.requirements.append(
                    self.requirement(self.pairer.pairing(scenario, self.services, ("scenarios", i)))
                )
            except InputError as error:
                problems += error.problems
        refuse_any(problems)

    @property
    def all_runs(self) -> list[Run]:
        return [run for runs in self.services.values() for run in runs]

    @property
    def runs(self) -> dict[str, Run]:
        """By service, for a study that has made sure that none reverses."""
        return {name: run for name, (run,) in self.services.items()}

    def alone(self, scenario: int) -> "Railway":
        """With no other scenario."""
        other = copy(self)
        other.case = self.case.model_copy(update={"scenarios": (self.case.scenarios[scenario],)})
        other.requirements = [self.requirements[scenario]]
        return other

    def standing_bars(self, road: str, direction: Direction) -> list[Barred]:
        """Where no train may be held."""
        return self._standing.get((road, direction), [])

    def rule_bars(self, road: str, direction: Direction) -> Iterator[Barred]:
        """Where the rules allow no board but a fixed one."""
        yield from zone_bars(self.network, road, direction)
        yield from self.standing_bars(road, direction)

    def requirement(self, pairing: Pairing) -> Requirement:
        need = partial(self.need, pairing.scenario.curve, pairing.scenario.spare_authority_m)
        return Requirement(pairing, need, self.case.signalling, self.network.overlap)

    def need(self, curve: CurveName, margin_m: float, run: Run, overlap: int) -> AuthorityNeed:
        """For boards with that overlap."""
        brakes = run.brakes if overlap == self.network.overlap else run.brakes.with_overlap(overlap / METRE)
        if (key := (run.trajectory, brakes, curve, margin_m)) not in self._needs:
            self._needs[key] = authority_need(
                replace(run, brakes=brakes), *key[2:], self.case.signalling.departure_clear_m
            )
            self._need_hours[0] += self._needs[key].hours
            enforce(
                "braking_hours", self._need_hours[0], "their braking curves cover {} hours", ("scenarios",)
            )
        return self._needs[key]

    def blocks(self, equipment: Equipment) -> Callable[[Run], Blocks]:
        """Gives each run's blocks under this equipment."""
        of = self._blocks(equipment)
        return lambda run: of(run.route, starts=run.move.starts)

    def headways(self, equipment: Equipment) -> Floats:
        """The headway that each scenario reaches."""
        blocks = self.blocks(equipment)
        found = (requirement.critical(blocks) for requirement in self.requirements)
        return np.array([times[move].longest_s for times, move in found])

    def results(
        self, equipment: Equipment, names: Mapping[Marker, str], *, blocks: bool = False
    ) -> tuple[ScenarioResult, ...]:
        """Without those of a timetable's trains that the layout keeps apart altogether."""
        own = self.blocks(equipment)
        found = (
            outcome(r, own, names, self.network, self.fixed, every_block=blocks) for r in self.requirements
        )
        return tuple(filter(None, found))
