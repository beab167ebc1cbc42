"""Layouts under study, and their figures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from designer.blocking.headway import ROUNDING_S, seconds, status_of
from designer.blocking.railway import Railway
from designer.case import Case
from designer.errors import refusal
from designer.network.equipment import Equipment
from designer.network.layouts import layout_of
from designer.placement.brief import agree_brief
from designer.placement.pattern import Placed
from designer.placement.site_plan import SitePlan
from designer.tradeoffs.results import Point, ScenarioHeadway
from designer.units import Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    equipment: Equipment
    cost: float
    lower_bound: float
    headways: Floats


class Setting:
    """A case with its design, from which every trade-off starts."""

    def __init__(self, case: Case) -> None:
        if not case.scenarios:
            raise refusal(("scenarios",), "a trade-off needs a scenario to trade against")
        self.case, self.railway = case, Railway(case)
        self.plan = SitePlan(self.railway, self.railway.fixed.equipment)
        self.brief, self.design = agree_brief(self.plan)
        self.tolerated = self.brief.required + [scenario.tolerance_s for scenario in case.scenarios]

    def candidate(self, placed: Sequence[Placed]) -> Candidate:
        equipment = self.plan.equipment(placed)
        bound = self.plan.cost(sum(part.bound for part in placed))
        return Candidate(equipment, self.plan.cost_of(equipment), bound, self.railway.headways(equipment))

    def saves_on_room(self, candidate: Candidate) -> bool:
        """It meets the design's targets for less, which it can only do by using up `section_tolerance`."""
        return (
            self.case.rules.section_tolerance > 0
            and bool((candidate.headways <= self.brief.held + ROUNDING_S).all())
            and candidate.cost < self.plan.cost(sum(part.cost for part in self.design))
        )

    def worst_margin_s(self, headways: Floats) -> float | None:
        margins = (self.brief.required - headways)[self.brief.attainable]
        return seconds(margins.min()) if len(margins) else None

    def missed(self, headways: Floats) -> Floats:
        """1 for each scenario that is missed, else 0."""
        return np.asarray(headways > self.tolerated + ROUNDING_S, float)

    def point(self, candidate: Candidate, objective_values: Sequence[float] = ()) -> Point:
        return Point(
            cost=candidate.cost,
            boards=len(candidate.equipment.boards),
            axle_counters=len(candidate.equipment.counters),
            worst_margin_s=self.worst_margin_s(candidate.headways),
            compliant=not self.missed(candidate.headways).any(),
            lower_bound=candidate.lower_bound,
            optimal=candidate.lower_bound == candidate.cost,
            objective_values=tuple(objective_values),
            layout=layout_of(candidate.equipment, self.railway.network),
            scenarios=tuple(
                ScenarioHeadway(id=s.id, required_s=s.headway_s, headway_s=seconds(h), status=status_of(s, h))
                for s, h in zip(self.case.scenarios, candidate.headways.tolist(), strict=True)
            ),
        )
