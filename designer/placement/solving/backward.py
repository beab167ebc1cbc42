"""The plain backward pass of Vignali et al., for comparison."""

from designer.network.equipment import Equipment, Marker
from designer.placement.problem.block_limits import BlockLimits, Targets
from designer.placement.problem.site_plan import SitePlan
from designer.placement.problem.stretch import Stretch
from designer.placement.problem.stretches import stretches_of


def backward_pass(plan: SitePlan, targets: Targets) -> Equipment:
    """Up first, then down round the counters that are there. It never takes a board back."""
    railway = plan.railway
    tolerances = {stretch.end: stretch.section_tolerance for stretch in plan.stretches}
    equipment = plan.given
    for direction in ("up", "down"):
        boards = []
        for stretch in stretches_of(railway, equipment):
            if stretch.direction == direction:
                stretch.section_tolerance = tolerances[stretch.end]
                boards += _from_the_end(stretch, targets)
        equipment = equipment.with_boards(boards, railway.network.overlap)
    return equipment


def _from_the_end(stretch: Stretch, targets: Targets) -> list[Marker]:
    """Each block as long as the targets allow, or where that is too short, as short as the rules allow."""
    limits, site, boards = BlockLimits(stretch, targets), stretch.last, []
    while limits.needs_boards and limits.furthest(0) < site:
        latest = int(limits.soonest_of_all[:-1].searchsorted(site, "right")) - 1
        if (site := min(limits.nearest(site), latest)) < 1:
            break
        boards.append(stretch.board_at(site))
    return boards
