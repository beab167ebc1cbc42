"""Layouts under study, and their figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from designer.blocking.headway import ROUNDING_S, seconds, status_of
from designer.blocking.railway import Railway
from designer.case import Case
from designer.errors import refusal, some
from designer.network.equipment import Equipment, Marker
from designer.network.layouts import installed, layout_of
from designer.network.naming import board_names
from designer.network.notes import ignored_zones, input_notes
from designer.notes import layout_notes
from designer.placement.problem.block_limits import Targets
from designer.placement.problem.site_plan import SitePlan
from designer.placement.solving.goals import agree_goals
from designer.placement.solving.margin import MarginTargets, widen
from designer.placement.solving.part import Part
from designer.placement.solving.pattern import Placed
from designer.timetabling.fit import least_buffer_s, short_turnrounds
from designer.timetabling.notes import timetable_notes
from designer.timetabling.requirements import timetabled
from designer.tradeoffs.results import Point, ScenarioHeadway
from designer.tradeoffs.sharing import SharedRows
from designer.units import Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    """A layout under study. Most are dropped again, so its equipment is put together only when asked for."""

    given: Equipment
    overlap: int
    placed: tuple[tuple[Marker, ...], ...]
    """The boards of each part."""
    cost: float
    lower_bound: float
    headways: Floats

    @property
    def boards(self) -> int:
        return len(self.given.boards) + sum(map(len, self.placed))

    @property
    def equipment(self) -> Equipment:
        return self.given.with_boards(chain.from_iterable(self.placed), self.overlap)


class Share(NamedTuple):
    """What the layout of one part adds to a candidate."""

    boards: tuple[Marker, ...]
    weight: int
    bound: int
    headways: Floats
    """Of the part's scenarios."""


class Setting:
    """A case with its design, from which every trade-off starts."""

    def __init__(self, case: Case, buffer_s: float | None = None) -> None:
        """With `buffer_s`, the timetable's trains are among the scenarios."""
        if not case.scenarios and buffer_s is None:
            raise refusal(("scenarios",), "a trade-off needs a scenario to trade against, or --for-timetable")
        self.railway = Railway(case)
        self.timetabled = None if buffer_s is None else timetabled(self.railway, buffer_s)
        self.railway = self.timetabled.railway if self.timetabled else self.railway
        self.case = case = self.railway.case
        own = self.timetabled
        self._short_turnrounds = list(short_turnrounds(own, case.timetable)) if own and case.timetable else []
        self.plan = SitePlan(self.railway, self.railway.fixed.equipment)
        self.goals, self.design = agree_goals(self.plan)
        self.tolerated = self.goals.required + [scenario.tolerance_s for scenario in case.scenarios]
        self._scenarios = np.array([i for part in self.plan.parts for i in part.scenarios], np.int64)
        self._shared = SharedRows()
        self._latest: dict[Part, tuple[Placed, Share]] = {}

    def share(self, part: Part, placed: Placed) -> Share:
        boards, weights = tuple(placed.boards()), self.plan.weights
        counters = set(placed.positions).difference(*(stretch.served for stretch in part.stretches))
        weight = weights.board * len(boards) + weights.counter * len(counters)
        return Share(boards, weight, placed.bound, np.array(list(part.headways(placed).values())))

    def candidate(self, placed: Sequence[Placed]) -> Candidate:
        """From a layout for each part. Along a front, most are those of the last call."""
        for part, layout in zip(self.plan.parts, placed, strict=True):
            if part not in self._latest or self._latest[part][0] is not layout:
                self._latest[part] = layout, self.share(part, layout)
        return self.joined([share for _, share in self._latest.values()])

    def joined(self, shares: Sequence[Share]) -> Candidate:
        plan, headways = self.plan, np.full(len(self.tolerated), -np.inf)
        boards, weights, bounds, figures = zip(*shares, strict=True)
        plan.admit(sum(map(len, boards)))
        np.maximum.at(headways, self._scenarios, np.concatenate(figures))
        costs = plan.cost(sum(weights)), plan.cost(sum(bounds))
        return Candidate(plan.given, self.railway.network.overlap, boards, *costs, headways)

    @cached_property
    def least_compliant(self) -> Candidate | None:
        """Each scenario may use its own tolerance. None if no layout is compliant."""
        # Blocks that are at their shortest have no room to keep.
        placed, at_limit = [], (self.goals.held > self.goals.required) & (self.goals.held >= self.tolerated)
        targets = Targets(self.tolerated, np.where(at_limit, np.inf, self.tolerated))
        design_complies = (self.goals.held <= self.tolerated).all()
        for part, designed in zip(self.plan.parts, self.design, strict=True):
            found = part.place(targets)
            # A search that was cut short can do worse than the design did.
            if design_complies and (found is None or found.cost > designed.cost):
                found = replace(designed, bound=found.bound if found else 0)
            # Headways come before section_tolerance.
            if found := found or part.place(Targets(self.tolerated)):
                placed.append(found)
            else:
                return None
        by_margin = MarginTargets(self.goals, self.tolerated, np.ones(len(self.tolerated), bool))
        return self.candidate(widen(by_margin, self.plan.parts, placed))

    def saves_on_room(self, candidate: Candidate) -> bool:
        """It meets some targets for less than their least cost, by using up `section_tolerance`."""
        if not self.case.rules.section_tolerance:
            return False
        least = [(self.goals.held, self.plan.cost(sum(part.cost for part in self.design)))]
        least += [(self.tolerated, self.least_compliant.cost)] if self.least_compliant else []
        return any(
            candidate.cost < cost and (candidate.headways <= most + ROUNDING_S).all() for most, cost in least
        )

    def margin_targets(self, candidate: Candidate) -> str:
        """What a point of the front is the cheapest for."""
        if (margin := self.worst_margin_s(candidate.headways)) is None:
            return "the headways that it reaches"
        left_out = some([self.case.scenarios[i].id for i in sorted(self.goals.limits)])
        but = f", with {left_out} left out of the margin and no longer than here" if left_out else ""
        return f"a worst margin of {margin:.2f} s{but}"

    def worst_margin_s(self, headways: Floats) -> float | None:
        margins = (self.goals.required - headways)[self.goals.attainable & np.isfinite(headways)]
        return seconds(margins.min()) if len(margins) else None

    def missed(self, headways: Floats) -> Floats:
        """1 for each scenario that is missed, else 0."""
        return np.asarray(headways > self.tolerated + ROUNDING_S, float)

    def point(self, candidate: Candidate, optimal_for: str, objective_values: Sequence[float] = ()) -> Point:
        """Its headways are worked out afresh from the equipment, as a check would."""
        equipment = candidate.equipment
        headways, layout = self.railway.headways(equipment), layout_of(equipment, self.railway.network)
        scenarios = (
            ScenarioHeadway(id=s.id, required_s=s.headway_s, headway_s=seconds(h), status=status_of(s, h))
            for s, h in zip(self.case.scenarios, headways.tolist(), strict=True)
            if h > -np.inf  # boards can keep two of a timetable's trains apart altogether
        )
        rows = {kind: self._shared(kind, getattr(layout, kind)) for kind in ("boards", "axle_counters")}
        return Point(
            cost=candidate.cost,
            boards=len(layout.boards),
            axle_counters=len(layout.axle_counters or ()),
            worst_margin_s=self.worst_margin_s(headways),
            compliant=not (self.missed(headways).any() or self._short_turnrounds),
            buffer_s=least_buffer_s(self.timetabled, headways) if self.timetabled else None,
            lower_bound=candidate.lower_bound,
            optimal=candidate.lower_bound == candidate.cost,
            optimal_for=optimal_for,
            objective_values=tuple(objective_values),
            layout=layout.model_copy(update=rows),
            scenarios=self._shared("scenarios", scenarios),
        )

    def notes(self, chosen: Point | None) -> tuple[str, ...]:
        """On the case, and on the layout that is picked or saved."""
        network = self.railway.network
        own = [*(timetable_notes(self.timetabled) if self.timetabled else ())]
        own += [f"Conflict: {conflict}." for conflict in self._short_turnrounds]
        if chosen is None:
            return (*input_notes(network), *ignored_zones(self.case), *own)
        there = installed(chosen.layout, network, self.railway.fixed)
        names = board_names(network, there.equipment, there.board_names)
        return (*layout_notes(self.railway, there.equipment, names), *own)
