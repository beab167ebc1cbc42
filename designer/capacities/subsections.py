"""The fewest virtual sub-sections that bring each scenario near to moving block, by the exact placement."""

from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from designer.blocking.headway import Requirement
from designer.blocking.railway import Railway
from designer.capacities.results import Subsections
from designer.capacities.systems.level3 import HybridL3, whole_blocks
from designer.case import Case
from designer.case.rules import Costs, FixedBoard
from designer.network.equipment import Equipment, Marker
from designer.placement.problem.site_plan import SitePlan
from designer.placement.solving.goals import agree_goals
from designer.units import METRE, Floats, Ints, km_from_mm


@dataclass(frozen=True, eq=False)
class _Virtual(Requirement):
    """A scenario whose placed boards are virtual: the leader frees them by report or at a real counter."""

    system: HybridL3
    real: Ints
    """The leader's real counters, as the position of a board at each."""

    def claimed(self, boards: Ints, setting_s: Floats | float) -> Floats:
        plain, follower = super().claimed(boards, setting_s), self.pairing.follower
        own = self.system.claimed(
            follower, boards, boards, self.system.needed_by(self.need, follower, boards)
        )
        return plain - (self.need(boards / METRE) - self.system.setting_s - own)

    def released(self, boards: Ints) -> Floats:
        own = super().released(boards)
        last = np.minimum(boards, self.pairing.shared[1] - self.overlap)
        counted = np.where(np.isfinite(own), super().released(self.real[self.real.searchsorted(last)]), own)
        if not self.pairing.leader.train.reports_integrity:
            return counted
        return np.minimum(own + self.system.report_cycle_s, counted)


def fewest_subsections(
    railway: Railway, equipment: Equipment, moving_block_s: list[float], within_s: float
) -> tuple[list[Marker], Subsections]:
    system = HybridL3(railway, equipment, [])
    virtual = Railway(_as_placement(system, [headway + within_s for headway in moving_block_s])).on(equipment)
    virtual.requirements = [
        _Virtual(
            **{field.name: getattr(plain, field.name) for field in fields(plain)},
            system=system,
            real=system.real_counters(plain.pairing.leader.route) - plain.overlap,
        )
        for plain in virtual.requirements
    ]
    plan = SitePlan(virtual, equipment, partial(whole_blocks, railway))
    goals, placed = agree_goals(plan)
    divided = plan.equipment(placed)
    boards = sorted(divided.boards - equipment.boards)
    return boards, Subsections(
        within_s=within_s,
        added=len(divided.counters - equipment.counters),
        optimal=all(part.cost == part.bound for part in placed),
        out_of_reach=tuple(railway.case.scenarios[i].id for i in np.flatnonzero(goals.held > goals.required)),
        boards=tuple(FixedBoard(track=b.track, direction=b.direction, km=km_from_mm(b.at)) for b in boards),
    )


def _as_placement(system: HybridL3, targets: list[float]) -> Case:
    case = system.railway.case
    times = {
        "route_setting_s": system.setting_s,
        "route_setting_points_s": system.points_s,
        "release_s": system.release_s,
    }
    lengths = {
        "min_block_m": case.systems.hybrid_l3.min_subsection_m,
        "min_section_m": 0,
        "max_block_m": None,
    }
    return case.model_copy(
        update={
            "signalling": case.signalling.model_copy(update=times),
            "rules": case.rules.model_copy(update={**lengths, "section_tolerance": 0}),
            # Boundaries are what counts; a board's small price only keeps idle ones out.
            "costs": Costs(marker_board=1e-6, axle_counter=1),
            "scenarios": tuple(
                s.model_copy(update={"headway_s": h}) for s, h in zip(case.scenarios, targets, strict=True)
            ),
        }
    )
