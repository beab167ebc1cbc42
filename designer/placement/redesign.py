"""A redesign: the boards that are kept, and which of them prevent compliance."""

from collections.abc import Iterator, Mapping

import numpy as np

from designer.blocking.headway import ROUNDING_S
from designer.blocking.railway import Railway
from designer.case import Layout
from designer.network.breaches import Breach
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.layouts import Installed, installed
from designer.placement.problem.block_limits import Targets
from designer.placement.problem.site_plan import SitePlan
from designer.placement.problem.stretch import Demand, Stretch
from designer.placement.results import Obstacle
from designer.placement.solving.goals import Goals, agree_goals, stuck_at
from designer.placement.solving.part import PROBE_EFFORT, Part
from designer.units import METRE, Floats, km_from_mm, mm_from_m, mm_text

_NO_PLACE = "the rules leave no place near it for the board that {} needs"
_SLOWS = "its curve slows the approach to the stop at {}, which puts scenario {} out of reach"


class Kept:
    def __init__(self, railway: Railway, layout: Layout | None) -> None:
        network, fixed = railway.network, railway.fixed.equipment
        there = Installed(fixed, {}, {}) if layout is None else installed(layout, network, railway.fixed)
        self.board_names, self.counter_names = there.board_names, there.counter_names
        self.boards = there.equipment.boards - fixed.boards
        self.notes = [
            f"The kept layout's axle counter at {mm_text(counter.at)} is off track {counter.track!r}, "
            "and is left out."
            for counter in sorted(there.off_track)
        ]
        self._free_hand = railway
        if self.boards:
            railway = railway.on(fixed.with_boards(self.boards, network.overlap))
        # A board inside a turnout cannot end a stretch. It stays in the result, as a broken rule.
        self._usable = {
            board
            for board in self.boards
            if not any(bar.start < board.position < bar.end for bar in network.turnout_bars(*board[:2]))
        }
        self._against_max_block: set[Marker] = set()
        self.plan = self._site_plan(railway, there.equipment.counters)

    def _site_plan(self, railway: Railway, counters: frozenset[Counter]) -> SitePlan:
        """Boards that put `max_block_m` out of reach are planned without, so that there is a result."""
        fixed, overlap = railway.fixed.equipment, railway.network.overlap
        no_targets = Targets(np.full(len(railway.requirements), np.inf))
        while True:
            counters -= {board.counter(overlap) for board in self._against_max_block}
            standing = Equipment(fixed.boards, fixed.counters | counters)
            plan = SitePlan(railway, standing.with_boards(self._usable, overlap))
            if not (self._usable and railway.network.max_block):
                return plan
            blamed = self._usable.intersection(
                board
                for part in plan.parts
                for stretch in _stuck(part, no_targets)
                for board in self._nearest(stretch, no_targets, part)
            )
            if not blamed:
                return plan
            self._usable -= blamed
            self._against_max_block |= blamed

    def obstacles(
        self, goals: Goals, broken: list[Breach], names: Mapping[Marker, str]
    ) -> tuple[Obstacle, ...]:
        plan = self.plan
        found = [
            (board, breach.message) for breach in broken for board in breach.boards if board in self.boards
        ]
        found += [(board, _NO_PLACE.format("max_block_m")) for board in self._against_max_block]
        if self.boards and (goals.held > goals.required).any():
            free_hand = agree_goals(SitePlan(self._free_hand, plan.railway.fixed.equipment))[0].held
            for part in plan.parts:
                found += self._in_the_way(part, free_hand + ROUNDING_S, goals.held)
        return tuple(
            Obstacle(name=names[board], km=km_from_mm(board.at), cause=cause)
            for board, cause in sorted(set(found))
        )

    def _in_the_way(self, part: Part, possible: Floats, held: Floats) -> Iterator[tuple[Marker, str]]:
        """Where a part cannot reach the headways that would be possible without the kept boards."""
        for stretch in _stuck(part, Targets(possible)):
            lost = [d for d in stretch.demands if min(held[d.scenario], d.whole_s) > possible[d.scenario]]
            ids = ", ".join(demand.requirement.scenario.id for demand in lost)
            slowing = dict(self._slowing(stretch, lost))
            for board, stop in slowing.items():
                yield (
                    board,
                    _SLOWS.format(mm_text(stop), ids),
                )
            for board in self._nearest(stretch, Targets(possible), part) if lost and not slowing else []:
                yield board, _NO_PLACE.format(f"scenario {ids}")

    def _slowing(self, stretch: Stretch, lost: list[Demand]) -> Iterator[tuple[Marker, int]]:
        """Kept boards that slow a train while it holds the stretch, each with the place of the stop."""
        for pairing in (demand.requirement.pairing for demand in lost):
            for run in (pairing.leader, pairing.follower):
                holds_until = stretch.end.position + stretch.network.overlap + mm_from_m(run.train.length_m)
                for halt, board in run.slowed_by:
                    slows_from = run.fastest_approaches[run.halts.index(halt)].position[0] * METRE
                    if (
                        board in self.boards
                        and stretch.start.position < halt.position
                        and slows_from < holds_until
                    ):
                        yield board, run.route.sign * halt.position

    def _nearest(self, stretch: Stretch, targets: Targets, part: Part) -> list[Marker]:
        """The kept ends of the stretch near where it fails; or else kept boards whose counters crowd it."""
        start, end = (int(stretch.sites[site]) for site in stuck_at(stretch, targets, part))
        ends = [board for board in (stretch.start, stretch.end) if board in self.boards]
        near = [b for b in ends if start - stretch.spacing <= b.position <= end + stretch.spacing]
        overlap = stretch.network.overlap
        low, high = sorted(board.counter(overlap).at for board in (stretch.start, stretch.end))
        opposing = [
            b for b in self.boards if b.track == stretch.track and low <= b.counter(overlap).at <= high
        ]
        return near or ends or opposing


def _stuck(part: Part, targets: Targets) -> list[Stretch]:
    """The stretches that fail alone, or all of them if they fail only together."""
    if part.place(targets, effort=PROBE_EFFORT):
        return []
    return [s for s in part.stretches if not Part([s], part.weights).place(targets)] or list(part.stretches)
