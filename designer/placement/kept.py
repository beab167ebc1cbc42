"""A redesign: the boards that are kept, and which of them prevent compliance."""

from collections.abc import Iterator, Mapping

from designer.blocking.headway import ROUNDING_S
from designer.blocking.railway import Railway
from designer.case import Layout
from designer.network.breaches import Breach
from designer.network.equipment import Equipment, Marker
from designer.network.layouts import Installed, installed
from designer.placement.brief import Brief, agree_brief, stuck_at
from designer.placement.part import PROBE_EFFORT, Part
from designer.placement.reach import Targets
from designer.placement.results import Obstacle
from designer.placement.site_plan import SitePlan
from designer.placement.stretch import Stretch
from designer.units import Floats, km_from_mm


class Kept:
    def __init__(self, railway: Railway, layout: Layout | None) -> None:
        network, fixed = railway.network, railway.fixed.equipment
        there = Installed(fixed, {}, {}) if layout is None else installed(layout, network, railway.fixed)
        self.board_names, self.counter_names = there.board_names, there.counter_names
        self.boards = there.equipment.boards - fixed.boards
        # A board inside a turnout cannot end a stretch. It stays in the result, as a broken rule.
        usable = [
            board
            for board in self.boards
            if not any(bar.start < board.position < bar.end for bar in network.turnout_bars(*board[:2]))
        ]
        standing = Equipment(fixed.boards, fixed.counters | there.equipment.counters)
        self.given = standing.with_boards(usable, network.overlap)

    def obstacles(
        self, plan: SitePlan, brief: Brief, broken: list[Breach], names: Mapping[Marker, str]
    ) -> tuple[Obstacle, ...]:
        found = [
            (board, breach.message) for breach in broken for board in breach.boards if board in self.boards
        ]
        if self.boards and (brief.held > brief.required).any():
            free_hand = agree_brief(SitePlan(plan.railway, plan.railway.fixed.equipment))[0].held
            for part in plan.parts:
                if not part.place(Targets(free_hand + ROUNDING_S), effort=PROBE_EFFORT):
                    found += self._in_the_way(part, free_hand + ROUNDING_S, brief.held)
        return tuple(
            Obstacle(name=names[board], km=km_from_mm(board.at), cause=cause)
            for board, cause in sorted(set(found))
        )

    def _in_the_way(self, part: Part, possible: Floats, held: Floats) -> Iterator[tuple[Marker, str]]:
        """On a part that cannot reach the headways that would be possible without the kept boards."""
        stuck = [s for s in part.stretches if not Part([s], part.weights).place(Targets(possible))]
        for stretch in stuck or part.stretches:
            lost = [d for d in stretch.demands if min(held[d.scenario], d.whole_s) > possible[d.scenario]]
            ids = ", ".join(demand.requirement.scenario.id for demand in lost)
            for board in self._nearest(stretch, Targets(possible), part) if lost else []:
                yield board, f"the rules leave no place near it for the board that scenario {ids} needs"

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
