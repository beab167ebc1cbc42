"""Whether a board close beyond a stop would shorten a headway, although it slows the approach.

The placement puts no board there, so a few are tried as fixed boards, each with the runs planned anew.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from designer.errors import InputError
from designer.network.equipment import Marker
from designer.placement.problem.demand import Demand
from designer.placement.problem.site_plan import SitePlan
from designer.placement.problem.stretch import Stretch
from designer.placement.solving.goals import least_alone, only
from designer.units import Ints

_SHARES = (0.0, 0.1, 0.25, 0.5, 0.75)
"""Of the way through the places that are ruled out."""
_WORTH_S = 0.1


def better_exit_boards(
    plan: SitePlan, scenario: int, reachable_s: float
) -> tuple[list[Marker], float] | None:
    """The best that were tried, and the least headway of the scenario alone with them."""
    required = plan.railway.case.scenarios[scenario].headway_s
    found = [
        (stretch, places)
        for stretch in plan.stretches
        for demand in stretch.demands
        if demand.scenario == scenario and demand.whole_s > required
        for places in _in_the_way(stretch, demand, required)
    ]
    windows = {(stretch, int(places[-1])): (stretch, places) for stretch, places in found}.values()
    trials = {
        tuple(
            Marker.along(s.road, s.direction, int(places[int(share * len(places))])) for s, places in windows
        )
        for share in (_SHARES if windows else ())
    }
    headway_s, boards = min(((_least_with(plan, scenario, b), b) for b in trials), default=(np.inf, ()))
    return (list(boards), headway_s) if headway_s < reachable_s - _WORTH_S else None


def _in_the_way(stretch: Stretch, demand: Demand, required_s: float) -> Iterator[Ints]:
    """Each run of places that only an approach rules out, where the shortest block over it is too long."""
    others = [bar for bar in stretch.bars if bar.rule != "approach"]
    if len(others) == len(stretch.bars):
        return
    sites, (claimed, released) = stretch.sites, stretch.table(demand)
    places = np.setdiff1d(replace(stretch, bars=others).sites, sites)
    after, last = sites.searchsorted(places), -np.inf
    for end in np.unique(after):
        start = max(min(sites.searchsorted(sites[end] - stretch.spacing, "right"), end) - 1, 0)
        window = places[(after == end) & (places >= last + stretch.spacing)]
        if len(window) and released[end] - claimed[start] > required_s:
            last = window[-1]
            yield window


def _least_with(plan: SitePlan, scenario: int, boards: tuple[Marker, ...]) -> float:
    equipment = plan.given.with_boards(boards, plan.railway.network.overlap)
    try:
        trial = SitePlan(plan.railway.alone(scenario).on(equipment), equipment)
    except InputError:  # a train could not draw up to its stop
        return np.inf
    if trial.railway.network.max_block and not all(part.place(only(0, np.inf, 1)) for part in trial.parts):
        return np.inf
    return least_alone(trial, 0)
