"""What an engineer needs to defend a layout: why each board is there, and how far it can move."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from designer.case import Layout
from designer.case.fields import sign_of
from designer.network.equipment import Equipment, Marker
from designer.network.layouts import marker_of
from designer.network.roads import opposite
from designer.placement.problem.block_limits import SLACK_S, BlockLimits, Targets
from designer.placement.problem.site_plan import SitePlan
from designer.placement.problem.stretch import Stretch
from designer.units import METRE, Floats


class Defence(NamedTuple):
    reason: str
    low: int
    high: int


def defended(layout: Layout, plan: SitePlan, equipment: Equipment, headway: Floats) -> Layout:
    """The layout of this equipment, with each board's reason and the range that keeps `headway`."""
    fixed, network = plan.railway.fixed.boards, plan.railway.network
    defences = dict(item for stretch in plan.stretches for item in _defences(stretch, equipment, headway))
    boards = []
    for board in layout.boards:
        marker = marker_of(board, network)
        rule = f"fixed by {fixed[marker].rule}" if marker in fixed else "kept from the existing layout"
        reason, low, high = defences.get(marker, Defence(rule, marker.at, marker.at))
        # A range is in the kilometres of the board's own track, so it stops at a joint.
        road = network.roads[marker.road]
        piece = next(p for p in road.pieces if p.track.id == board.track and p.start <= marker.at <= p.end)
        ends = sorted(piece.where(at).km for at in (max(low, piece.start), min(high, piece.end)))
        known = {"fixed": marker not in defences, "min_km": ends[0], "max_km": ends[1]}
        boards.append(board.model_copy(update={"reason": reason, **known}))
    return layout.model_copy(update={"boards": tuple(boards)})


def _defences(stretch: Stretch, equipment: Equipment, headway: Floats) -> Iterator[tuple[Marker, Defence]]:
    (start, end), sign = stretch.free, sign_of(stretch.direction)
    boards = equipment.between(stretch.road, stretch.direction, start, end)
    if not boards:
        return
    sites = [0, *stretch.sites.searchsorted([board.position for board in boards]).tolist(), stretch.last]
    limits = BlockLimits(stretch, Targets(headway))
    # The other direction's boards, as the position of a board of this direction at the same counter.
    shift = 2 * stretch.network.overlap
    apart = stretch.network.min_section
    opposing = equipment.between(
        stretch.road, opposite(stretch.direction), -end - shift - apart, apart - start - shift
    )
    others = [-board.position - shift for board in reversed(opposing)]
    reasons = _reasons(stretch, sites, headway)
    for board, reason, before, site, after in zip(boards, reasons, sites, sites[1:], sites[2:], strict=False):
        low, high = sorted(sign * at for at in _room(stretch, limits, before, site, after, others))
        yield board, Defence(reason, low, high)


def _room(
    stretch: Stretch, limits: BlockLimits, before: int, site: int, after: int, others: list[int]
) -> tuple[int, int]:
    """The unbroken run of metres round a board that keep its two blocks within every target and rule."""
    sites, apart = stretch.sites, stretch.network.min_section
    first = max(
        limits.nearest(after), int(sites.searchsorted(sites[before] + stretch.spacing)) if before else 1
    )
    last = min(limits.furthest(before), after - 1)
    if after < stretch.last:
        last = min(last, int(sites.searchsorted(sites[after] - stretch.spacing, "right")) - 1)
    at = int(sites[site])
    road = stretch.network.roads[stretch.road]
    places = road.whole_metres(stretch.direction, sites[min(first, site)], sites[max(last, site)])
    barred = np.cumsum(~(lawful := stretch.lawful(places)))
    places = places[lawful & (barred == barred[places.searchsorted(at)])]
    # Its counter may pass one of the other direction, but not come to rest just beside it.
    for other in others[bisect_left(others, places[0] - apart) : bisect_left(others, places[-1] + apart)]:
        places = places[(np.abs(places - other) >= apart) | (places == other)]
    return int(places[0]), int(places[-1])


def _reasons(stretch: Stretch, sites: list[int], headway: Floats) -> Iterator[str]:
    """For each board between the first and the last: what the one long block would break without it."""
    count = len(sites) - 2
    excess, needed, culprits = np.full(count, SLACK_S), np.zeros(count), np.full(count, -1)
    for i, demand in enumerate(stretch.demands):
        if demand.worst_s - (target := headway[demand.scenario]) > excess.min():
            claimed, released = stretch.times_at(demand, sites[1:-1])
            without = released[2:] - claimed[:-2]
            worse = without - target > excess
            excess[worse], needed[worse], culprits[worse] = without[worse] - target, without[worse], i
    longest = stretch.network.max_block
    for before, after, culprit, needed_s in zip(sites, sites[2:], culprits, needed, strict=False):
        length = int(stretch.sites[after] - stretch.sites[before])
        if culprit >= 0:
            yield f"scenario {stretch.demands[culprit].requirement.scenario.id}: {needed_s:.1f} s without it"
        elif longest is not None and length > longest:
            yield f"max_block_m: a block of {length / METRE:g} m without it"
        else:
            yield "section_tolerance" if stretch.section_tolerance else "a larger worst margin"
