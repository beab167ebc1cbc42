"""A timetable on a layout, made ready for any number of disturbed runs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from designer.blocking.railway import Railway
from designer.blocking.turnrounds import turnrounds_of
from designer.capacities.passing import passed_at
from designer.capacities.succession import Pattern
from designer.case.operations import Departure, Timetable
from designer.dispatching.building import LEAST_REACH_S, GraphBuilder, Train, reach_for, reach_of
from designer.dispatching.courses import Course
from designer.dispatching.first_come import first_come
from designer.dispatching.forks import fork_of
from designer.dispatching.graph import Decision, Flags, Graph, spans
from designer.dispatching.schedule import timetable_order, unhindered_shifts
from designer.disturbances.drawing import Drawer, Draws
from designer.errors import InputError, refusal
from designer.limits import enforce
from designer.network.equipment import Equipment
from designer.network.network import network_features
from designer.robustness.curve import pattern_of
from designer.robustness.diversions import check_alternatives, with_diversions
from designer.robustness.foresight import dispatched_live
from designer.robustness.lineup import Lineup
from designer.robustness.options import SimulateOptions
from designer.robustness.results import Policy
from designer.robustness.signalled import Signalled
from designer.robustness.slots import Slot, slots_of
from designer.simulation.traffic import Outcome
from designer.units import HOUR_S

_OPTIMISER_REACH_S = 2 * HOUR_S
"""It weighs every order that it is shown, so it is shown all that could be of use."""


class Happened(NamedTuple):
    outcome: Outcome
    alone: Outcome
    """With the same disturbances, and no train in another's way."""
    lineup: Lineup
    cut_short: bool
    fell_back: bool

    @property
    def courses(self) -> list[Course]:
        return self.lineup.courses


class Experiment:
    def __init__(self, railway: Railway, equipment: Equipment, options: SimulateOptions) -> None:
        if (timetable := railway.case.timetable) is None:
            raise refusal(("timetable",), "a simulation needs a timetable")
        self.options, self.period_s, self._drawer = options, timetable.period_s, Drawer(railway.case)
        roads = [road for road, _ in railway.network.used]
        self.is_one_way = not network_features(railway.case) and len(set(roads)) == len(roads)
        """A corridor on which no track is run both ways, so that no chain of trains comes back."""
        check_alternatives(railway)
        case, diverted = (
            with_diversions(railway, equipment) if options.policy == "optimised" else (railway.case, {})
        )
        added = len(case.services) > len(railway.case.services)
        self._line = line = Signalled(options.system, Railway(case) if added else railway, equipment)
        services, used = line.system.services, dict.fromkeys(d.service for d in timetable.departures)
        course = cache(lambda name: Course(tuple(map(line.stairway, services[name])), line.network.overlap))
        courses = {s: [course(name) for name in (s, *diverted.get(s, ()))] for s in used}
        pattern = pattern_of(line, timetable)

        # The same under every system, so that all see the same trains.
        times = {name: railway.services[name][-1].running_time_s for name in used}
        around = max(HOUR_S, *times.values()) if options.warm_up_s is None else options.warm_up_s
        self.slots, links = slots_of(timetable, pattern.turnrounds, around)
        self.hours = sum(times[slot.service] for slot in self.slots) / HOUR_S
        """Of train running time in one run."""
        blocks = {name: sum(len(line.stairway(run).cell) for run in services[name]) for name in used}
        passed = sum(blocks[slot.service] for slot in self.slots)
        what = "with the warm-up, which --warm-up shortens, the trains of one run would pass {} blocks"
        enforce("simulated_blocks", passed, what, ("timetable",))
        trains = [Train(slot.at_s, courses[slot.service]) for slot in self.slots]
        self.builder = GraphBuilder(trains, links, cache(_can_form))
        self.planned = [train.courses[0] for train in trains]
        self.static_waits = None if self.is_one_way else _static_waits(pattern, self.slots)
        self.lineup, self.fork = lru_cache(maxsize=4)(self._lineup), cache(fork_of)

    def _lineup(self, *courses: Course) -> Lineup:
        return Lineup(self._line, self.builder, courses)

    def run(self, number: int, *, sampled: bool = False) -> Happened:
        return self.run_with(self.draws(number), number, sampled=sampled)

    def draws(self, number: int) -> list[Draws]:
        draws = [
            self._drawer.draws(slot.service, len(course.halts), self._key(number, slot))
            for slot, course in zip(self.slots, self.planned, strict=True)
        ]
        for link in self.builder.links:  # it is as late as the train that forms it
            draws[link.formed] = draws[link.formed]._replace(entry_s=0.0)
        return draws

    def run_with(self, draws: Sequence[Draws], number: int, *, sampled: bool = False) -> Happened:
        policy = self.options.policy
        if self.options.foresight_s is None:
            decision = self._decision(draws, policy)
            lineup, outcome = self._carried_out(decision, draws, sampled)
        else:
            calm = [Draws(0.0, 0 * own.dwell_s, 0 * own.departure_s, 0.0) for own in draws]
            standing = self._decision(calm, "timetable", "first_come")
            decision, lineup, outcome = dispatched_live(self, standing, calm, draws, sampled=sampled)
        if fell_back := not outcome.complete and policy != "timetable":
            lineup, outcome = self._carried_out(self._decision(draws, "timetable"), draws, sampled)
        if not outcome.complete:
            stuck = lineup.train_of[np.argmax(outcome.trains["exit_at"] == np.inf)]
            raise refusal(
                ("timetable", "departures", self.slots[stuck].departure),
                f"in run {number} this train is held where it cannot start again, as on a steep climb",
            )
        planned, alone = self.lineup(*self.planned), outcome
        if (
            np.isfinite(outcome.blocks["braked_at"]).any()
            or lineup.courses != self.planned
            or self.builder.links
        ):
            alone = planned.traffic.run_from(planned.apart(planned.disturbed(draws)))
        return Happened(outcome, alone, lineup, decision.cut_short, fell_back or decision.gave_up)

    def _key(self, number: int, slot: Slot) -> tuple[int, ...]:
        return self.options.seed, number, slot.departure, 2 * abs(slot.period) + (slot.period < 0)

    def decided(self, graph: Graph, policy: Policy) -> Decision | None:
        if policy == "optimised":
            from designer.dispatching.optimiser import optimised  # loads HiGHS

            return optimised(graph, self.options.goal, self.options.node_limit)
        return first_come(graph) if policy == "first_come" else timetable_order(graph)

    def _decision(self, draws: Sequence[Draws], policy: Policy, *or_else: Policy) -> Decision:
        """With all of these disturbances known."""
        builder, bounds = self.builder, self.builder.bounds(draws)
        reach_s = reach_for(bounds[0], _OPTIMISER_REACH_S if policy == "optimised" else LEAST_REACH_S)
        while True:
            graph = builder.graph(draws, bounds, reach_s)
            if policy == "optimised":
                graph = replace(graph, alone=builder.alone(unhindered_shifts(graph)))
            if (decision := self.decided(graph, policy)) is None:
                break
            if reach_s == (reach_s := reach_of(graph, decision, reach_s)):
                return decision
        if or_else:
            return self._decision(draws, *or_else)
        cause = "impossible overtaking or crossing: the trains would wait for each other for ever"
        raise refusal(
            ("timetable",), f"{cause}; is a loop too short for its train, or a platform taken twice?"
        )

    def lineup_for(self, decision: Decision) -> Lineup:
        return self.lineup(*(self.builder.ways[way][1] for way in np.flatnonzero(decision.taken)))

    def _carried_out(
        self, decision: Decision, draws: Sequence[Draws], sampled: bool
    ) -> tuple[Lineup, Outcome]:
        lineup = self.lineup_for(decision)
        traffic, start = lineup.traffic, lineup.disturbed(draws)
        start.uses["after"] = traffic.uses_before(self.builder.ranks(decision))
        outcome = traffic.run_from(start, sampled=sampled)
        if self.options.speed_advice and self.options.foresight_s is None:
            # The first pass is the forecast that the advice is worked out from.
            for i in range(len(start.trains)):
                forecast = outcome.of(i, "block")
                held_up = np.logical_or.accumulate(np.isfinite(forecast["braked_at"]))
                start.of(i, "block")["expected_at"] = np.where(held_up, forecast["granted_at"], np.inf)
            outcome = traffic.run_from(start, sampled=sampled)
        return lineup, outcome


def _static_waits(pattern: Pattern, slots: Sequence[Slot]) -> tuple[Flags, Flags]:
    """By halt of these trains: the static compression cuts its dwell; or keeps it, though trains meet."""
    firsts = np.cumsum([0, *(len(path.halts) for path in pattern.paths)])
    departures = np.array([slot.departure for slot in slots])
    cut, halts = passed_at(pattern, firsts), spans(firsts[departures], firsts[departures + 1])
    return cut[halts], (passed_at(pattern, firsts, loosely=True) & ~cut)[halts]


def _can_form(arriving: Course, formed: Course) -> bool:
    """Whether the one ends where the other starts."""
    pair = Departure(service="arriving", at_s=0, forms="formed"), Departure(service="formed", at_s=0)
    try:
        turnrounds_of(
            Timetable(period_s=1, departures=pair), {"arriving": arriving.runs, "formed": formed.runs}
        )
    except InputError:
        return False
    return True
