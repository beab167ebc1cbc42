"""A timetable on a layout, made ready for any number of disturbed runs."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from designer.blocking.railway import Railway
from designer.capacities.succession import Path, Pattern
from designer.dispatching.building import Course, GraphBuilder, Train, entry_delay, starts_at_rest
from designer.dispatching.first_come import first_come
from designer.dispatching.graph import Decision, Graph
from designer.dispatching.schedule import timetable_order
from designer.disturbances.drawing import Drawer, Draws
from designer.errors import refusal
from designer.limits import enforce
from designer.network.equipment import Equipment
from designer.robustness.diversions import with_diversions
from designer.robustness.options import SimulateOptions
from designer.robustness.signalled import Signalled
from designer.simulation.traffic import Journey, Outcome, Traffic
from designer.units import HOUR_S, Floats


class Slot(NamedTuple):
    """A departure of the timetable in one period. The period that is measured is 0."""

    at_s: float
    departure: int
    period: int
    service: str


class Happened(NamedTuple):
    outcome: Outcome
    alone: Outcome
    """With the same disturbances, and no train in another's way."""
    courses: list[Course]
    cut_short: bool
    fell_back: bool


class Experiment:
    def __init__(self, railway: Railway, equipment: Equipment, options: SimulateOptions) -> None:
        if (timetable := railway.case.timetable) is None:
            raise refusal(("timetable",), "a simulation needs a timetable")
        self.options, self.period_s, self._drawer = options, timetable.period_s, Drawer(railway.case)
        case, diverted = (
            with_diversions(railway, equipment) if options.policy == "optimised" else (railway.case, {})
        )
        self._line = Signalled(options.system, Railway(case) if diverted else railway, equipment)
        runs, network = self._line.system.runs, self._line.network
        used = dict.fromkeys(departure.service for departure in timetable.departures)
        courses = {
            s: [Course(self._line.stairway(runs[name]), network) for name in (s, *diverted.get(s, ()))]
            for s in used
        }
        # Refuses a timetable in which one train passes another on the same track.
        Pattern(
            [Path(courses[d.service][0].stairway, d.at_s) for d in timetable.departures],
            self.period_s,
            network,
        )

        # The same under every system, so that all see the same trains.
        longest = max(railway.runs[service].running_time_s for service in used)
        around = max(HOUR_S, longest) if options.warm_up_s is None else options.warm_up_s
        periods = ceil(around / self.period_s) + 1
        enforce(
            "departures",
            len(timetable.departures) * 2 * around / self.period_s,
            "the warm-up holds {} trains",
        )
        first = min(departure.at_s % self.period_s for departure in timetable.departures)
        self.slots = sorted(
            Slot(at_s, i, period, departure.service)
            for period in range(-periods, periods + 1)
            for i, departure in enumerate(timetable.departures)
            if -around
            <= (at_s := departure.at_s % self.period_s + period * self.period_s) - first
            <= self.period_s + around
        )
        self.hours = sum(railway.runs[slot.service].running_time_s for slot in self.slots) / HOUR_S
        """Of train running time in one run."""
        self._builder = GraphBuilder([Train(slot.at_s, courses[slot.service]) for slot in self.slots])
        self.planned = [train.courses[0] for train in self._builder.trains]
        self.traffic = lru_cache(maxsize=4)(self._traffic_on)

    def _traffic_on(self, *courses: Course) -> Traffic:
        return Traffic(self._line, [Journey(course.stairway.run) for course in courses])

    def run(self, number: int, *, sampled: bool = False) -> Happened:
        draws = [
            self._drawer.draws(slot.service, len(course.stairway.run.halts), self._key(number, slot))
            for slot, course in zip(self.slots, self.planned, strict=True)
        ]
        graph = self._builder.graph(draws)
        decision = self._decided(graph)
        courses, outcome = self._carried_out(decision, draws, sampled)
        if fell_back := not outcome.complete and self.options.policy != "timetable":
            courses, outcome = self._carried_out(timetable_order(graph), draws, sampled)
        if not outcome.complete:
            stuck = int(np.argmax(outcome.trains["exit_at"] == np.inf))
            raise refusal(
                ("timetable", "departures", self.slots[stuck].departure),
                f"in run {number} this train is held where it cannot start again, as on a steep climb",
            )
        traffic = self.traffic(*self.planned)
        start = self._disturbed(traffic, self.planned, draws)
        start.uses["after"] = -1
        alone = (
            traffic.run_from(start)
            if np.isfinite(outcome.blocks["braked_at"]).any() or courses != self.planned
            else outcome
        )
        return Happened(outcome, alone, courses, bool(decision and decision.cut_short), fell_back)

    def _key(self, number: int, slot: Slot) -> tuple[int, ...]:
        return self.options.seed, number, slot.departure, 2 * abs(slot.period) + (slot.period < 0)

    def _decided(self, graph: Graph) -> Decision | None:
        if self.options.policy == "optimised":
            from designer.dispatching.optimiser import optimised  # loads HiGHS

            return optimised(graph, self.options.goal, self.options.node_limit)
        return first_come(graph) if self.options.policy == "first_come" else timetable_order(graph)

    def _carried_out(
        self, decision: Decision | None, draws: Sequence[Draws], sampled: bool
    ) -> tuple[list[Course], Outcome]:
        if decision is None:
            cause = "impossible overtaking or crossing: the trains would wait for each other for ever"
            raise refusal(("timetable",), f"{cause}; is a loop too short for its train?")
        ways, builder = np.flatnonzero(decision.taken), self._builder
        courses = [builder.ways[way][1] for way in ways]
        traffic = self.traffic(*courses)
        traffic.keep_order(
            np.concatenate(
                [
                    slot.at_s
                    + course.stairway.end
                    + decision.shifts[builder.first_node[way] + course.parts[1]]
                    for slot, course, way in zip(self.slots, courses, ways, strict=True)
                ]
            )
        )
        start = self._disturbed(traffic, courses, draws)
        outcome = traffic.run_from(start, sampled=sampled)
        if self.options.speed_advice:
            # The first pass is the forecast that the advice is worked out from.
            for i in range(len(courses)):
                forecast = outcome.of(i, "block")
                held_up = np.logical_or.accumulate(np.isfinite(forecast["braked_at"]))
                start.of(i, "block")["expected_at"] = np.where(held_up, forecast["granted_at"], np.inf)
            outcome = traffic.run_from(start, sampled=sampled)
        return courses, outcome

    def _disturbed(self, traffic: Traffic, courses: Sequence[Course], draws: Sequence[Draws]) -> Outcome:
        start = traffic.fresh()
        for i, (slot, course, own) in enumerate(zip(self.slots, courses, draws, strict=True)):
            run, train, stops = course.stairway.run, start.trains[i], start.of(i, "stop")
            late, at_rest = entry_delay(run, own), int(starts_at_rest(run))
            train["scheduled_s"], train["performance"] = slot.at_s, 1 + own.running_percent / 100
            stops["not_before_s"] = slot.at_s + traffic.table[stops["node"], 2]
            stops["dwell_s"][at_rest:] += (own.dwell_s - _spare(course))[at_rest:]
            stops["hold_s"][at_rest:] = own.departure_s[at_rest:]
            if not at_rest:
                # It comes on to the line at the pace that it will keep to its first stop.
                first_leg = (
                    float(traffic.table[stops["node"][0] - 1, 2]) if len(stops) else run.running_time_s
                )
                wanted = first_leg / (first_leg - late) if late < first_leg else np.inf
                train["pace"] = min(wanted, train["slowness"] / train["performance"])
                train["clock"], train["speed"] = (
                    train["clock"] / train["pace"],
                    train["speed"] * train["pace"],
                )
            train["clock"] += slot.at_s + late
        return start


def _spare(course: Course) -> Floats:
    return np.array([halt.spare_s for halt in course.stairway.run.halts])
