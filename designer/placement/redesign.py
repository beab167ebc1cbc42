"""A redesign: the boards that are kept, and which of them prevent compliance."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from designer.blocking.headway import ROUNDING_S
from designer.blocking.railway import Railway
from designer.case import Layout
from designer.network.bars import element_bars
from designer.network.breaches import Breach
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.fixed import FixedEquipment
from designer.network.layouts import Installed, installed, with_ends
from designer.network.network import Network
from designer.network.protection import lacking_boards, lacking_counters
from designer.network.roads import Where
from designer.placement.problem.block_limits import Targets, needs_boards
from designer.placement.problem.demand import Demand
from designer.placement.problem.site_plan import SitePlan
from designer.placement.problem.stretch import Stretch
from designer.placement.results import Obstacle
from designer.placement.solving.goals import Goals, agree_goals, stuck_at
from designer.placement.solving.part import PROBE_EFFORT, Part
from designer.units import METRE, Floats, mm_from_m

_NO_PLACE = "the rules leave no place near it for the board that {} needs"
_SLOWS = "its curve slows the approach to the stop at {}, which puts scenario {} out of reach"


class Kept:
    def __init__(self, railway: Railway, layout: Layout | None) -> None:
        network, fixed = railway.network, railway.fixed
        self._free_hand, self._network = railway, network
        self._against_max_block: set[Marker] = set()
        self.there = Installed(fixed.equipment) if layout is None else installed(layout, network, fixed)
        self.boards = self.there.equipment.boards - fixed.boards.keys()
        self.first_counters = 0
        """How many were added before any board was placed, with no proof that they are needed."""
        self.notes = [
            f"The kept layout's axle counter at {where} is off track {where.track!r}, and is left out."
            for where in self.there.off_track
        ]
        self.equipment = given_equipment(railway, layout)
        """What is kept, with what the rules call for."""
        if layout is None:
            self.plan = SitePlan(railway, fixed.equipment)
            return
        self.plan = self._site_plan()
        required = [scenario.headway_s for scenario in railway.case.scenarios]
        self._add_counters([s for s in self.plan.stretches if needs_boards(s, required)])

    def _add_counters(self, missing: list[Stretch]) -> None:
        """Boards are placed with their counters, so first those round a long block get theirs."""
        network, equipment, topology = self._network, self.equipment, self._network.topology
        fixed = self._free_hand.fixed.equipment
        ends = {board for stretch in missing for board in (stretch.start, stretch.end)} & equipment.boards
        wanted = set(equipment.with_boards(ends, network.overlap).counters)
        runs = {
            (
                demand.requirement.pairing.followers[demand.encounter.follower].route,
                demand.start - demand.offset,
                s.end.position - demand.offset,
            )
            for s in missing
            for demand in s.demands
        }
        for route, start, end in runs:
            elements = (
                p.element for p in route.passings if start <= p.position <= end + network.protect_within
            )
            for arm in (arm for element in elements for arm in topology.arms_of[element]):
                wanted.update(
                    Counter(arm.road, at) for at in fixed.counters_between(arm.road, "up", arm.low, arm.high)
                )
        self.equipment = _with_room_for(wanted, equipment, network)
        if added := len(network.own_counters(self.equipment)) - len(network.own_counters(equipment)):
            self.notes.append(
                "Where the kept layout misses a target, it first gets axle "
                "counters at its boards' supervised "
                f"locations and its elements' limits: {added} more. The cost "
                "is least given those, but fewer may do."
            )
            self.first_counters = added
            self._against_max_block.clear()
            self.plan = self._site_plan()

    def _site_plan(self) -> SitePlan:
        """Boards that put `max_block_m` out of reach are planned without, so that there is a result."""
        network, railway = self._network, self._free_hand.on(self.equipment)
        no_targets = Targets(np.full(len(railway.requirements), np.inf))
        # A board inside an element cannot end a stretch. It stays in the result, as a broken rule.
        usable = {board for board in self.boards if _in_a_gap(board, network)}
        while True:
            gone = {
                board.counter(network.overlap) for board in self._against_max_block
            } - railway.fixed.counters.keys()
            given = replace(
                self.equipment,
                boards=self.equipment.boards - (self.boards - usable),
                counters=self.equipment.counters - gone,
            )
            plan = SitePlan(
                railway, _completed(given, network, railway.fixed) if self._against_max_block else given
            )
            if not (usable and network.max_block):
                return plan
            blamed = usable.intersection(
                board
                for part in plan.parts
                for stretch in _stuck(part, no_targets)
                for board in self._nearest(stretch, no_targets, part)
            )
            if not blamed:
                return plan
            usable -= blamed
            self._against_max_block |= blamed

    def with_placed(self, planned: Equipment) -> Equipment:
        """With the kept equipment that the plan had to leave aside."""
        return replace(
            planned,
            boards=planned.boards | self.equipment.boards,
            counters=planned.counters | self.equipment.counters,
        )

    def obstacles(
        self, goals: Goals, broken: list[Breach], names: Mapping[Marker, str]
    ) -> tuple[Obstacle, ...]:
        plan = self.plan
        found = [
            (board, breach.message) for breach in broken for board in breach.boards if board in self.boards
        ]
        found += [(board, _NO_PLACE.format("max_block_m")) for board in self._against_max_block]
        if self.boards and (goals.held > goals.required).any():
            free_hand = agree_goals(SitePlan(self._free_hand, self._free_hand.fixed.equipment))[0].held
            for part in plan.parts:
                found += self._in_the_way(part, free_hand + ROUNDING_S, goals.held)
        return tuple(
            Obstacle(name=names[board], km=self._network.where(board).km, cause=cause)
            for board, cause in sorted(set(found))
        )

    def _in_the_way(self, part: Part, possible: Floats, held: Floats) -> Iterator[tuple[Marker, str]]:
        """Where a part cannot reach the headways that would be possible without the kept boards."""
        for stretch in _stuck(part, Targets(possible)):
            lost = [d for d in stretch.demands if min(held[d.scenario], d.whole_s) > possible[d.scenario]]
            ids = ", ".join(dict.fromkeys(demand.requirement.scenario.id for demand in lost))
            slowing = dict(self._slowing(stretch, lost))
            for board, stop in slowing.items():
                yield board, _SLOWS.format(stop, ids)
            for board in self._nearest(stretch, Targets(possible), part) if lost and not slowing else []:
                yield board, _NO_PLACE.format(f"scenario {ids}")

    def _slowing(self, stretch: Stretch, lost: list[Demand]) -> Iterator[tuple[Marker, Where]]:
        """Kept boards that slow a train while it holds the stretch, each with the place of the stop."""
        for demand in lost:
            pairing, encounter = demand.requirement.pairing, demand.encounter
            ends = [
                at - demand.offset for at in (demand.start, stretch.end.position + stretch.network.overlap)
            ]
            theirs = sorted(encounter.shift + (-at if encounter.opposing else at) for at in ends)
            for run, (start, end) in (
                (pairing.leaders[encounter.leader], theirs),
                (pairing.followers[encounter.follower], ends),
            ):
                for approach, board in run.slowed_by:
                    stop, slows_from = mm_from_m(approach.stop), approach.position[0] * METRE
                    if board in self.boards and start < stop and slows_from < end + run.move.length:
                        yield board, run.route.where(stop)

    def _nearest(self, stretch: Stretch, targets: Targets, part: Part) -> list[Marker]:
        """The kept ends of the stretch near where it fails; or else kept boards whose counters crowd it."""
        start, end = (int(stretch.sites[site]) for site in stuck_at(stretch, targets, part))
        ends = {stretch.board_at(site): int(stretch.sites[site]) for site in (0, stretch.last)}
        ends = {board: at for board, at in ends.items() if board in self.boards}
        near = [board for board, at in ends.items() if start - stretch.spacing <= at <= end + stretch.spacing]
        overlap = stretch.network.overlap
        low, high = sorted(
            Marker.along(*stretch.end[:2], at).counter(overlap).at for at in stretch.sites[[0, -1]]
        )
        opposing = [b for b in self.boards if b.road == stretch.road and low <= b.counter(overlap).at <= high]
        return near or list(ends) or opposing


def given_equipment(railway: Railway, kept: Layout | None) -> Equipment:
    """What a design starts from."""
    network, fixed = railway.network, railway.fixed
    return _completed(installed(kept, network, fixed).equipment, network, fixed) if kept else fixed.equipment


def _completed(equipment: Equipment, network: Network, fixed: FixedEquipment) -> Equipment:
    """With the boards and counters that a check would find it to lack."""
    inside = {board for board in equipment.boards if not _in_a_gap(board, network)}
    lacks = lacking_boards(network, fixed, replace(equipment, boards=equipment.boards - inside))
    boards = [lack.piece for lack in lacks if isinstance(lack.piece, Marker)]
    equipment = with_ends(replace(equipment, boards=equipment.boards.union(boards)), network)
    equipment = _with_room_for((board.counter(network.overlap) for board in boards), equipment, network)
    counters = (
        lack.piece for lack in lacking_counters(network, equipment, {}) if isinstance(lack.piece, Counter)
    )
    return replace(equipment, counters=equipment.counters.union(counters))


def _with_room_for(counters: Iterable[Counter], equipment: Equipment, network: Network) -> Equipment:
    """With those of the counters that keep `min_section_m`."""
    added: list[Counter] = []
    for counter in sorted(set(counters) - equipment.counters):
        low, high = counter.at - network.min_section + 1, counter.at + network.min_section - 1
        crowded = added and added[-1].road == counter.road and added[-1].at >= low
        if not (crowded or equipment.counters_between(counter.road, "up", low, high)):
            added.append(counter)
    return replace(equipment, counters=equipment.counters.union(added))


def _in_a_gap(board: Marker, network: Network) -> bool:
    gap = next(network.gaps_from(board.spot), None)
    in_element = any(bar.start < board.position < bar.end for bar in element_bars(network, *board[:2], 0))
    return gap is not None and gap.low <= board.at <= gap.high and not in_element


def _stuck(part: Part, targets: Targets) -> list[Stretch]:
    """The stretches that fail alone, or all of them if they fail only together."""
    if part.place(targets, effort=PROBE_EFFORT):
        return []
    return [s for s in part.stretches if not Part([s], part.weights).place(targets)] or list(part.stretches)
