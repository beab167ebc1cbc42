"""The targets that a design is held to, where what was asked cannot be met."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designer.errors import refusal, some
from designer.placement.problem.block_limits import SLACK_S, BlockLimits, Targets
from designer.placement.problem.demand import Demand
from designer.placement.problem.site_plan import SitePlan
from designer.placement.problem.stretch import Stretch
from designer.placement.solving.one_way import cheapest_path
from designer.placement.solving.part import PROBE_EFFORT, Part
from designer.placement.solving.pattern import Placed
from designer.units import METRE, Floats

_PRECISION_S = 1e-4
_NO_GAIN_S = 1e8
"""More than boards can take off any headway."""


class Limit(NamedTuple):
    """The least headway that a scenario can reach alone, and the stretch that sets it."""

    headway_s: float
    stretch: Stretch
    demand: Demand


class Conflict(NamedTuple):
    scenarios: list[int]
    relaxed: list[int]
    relaxed_s: float
    part: Part


@dataclass
class Goals:
    required: Floats
    held: Floats
    """The required headways, raised where they cannot be met."""
    limits: dict[int, Limit] = field(default_factory=dict)
    """Of the scenarios that no layout can meet."""
    conflicts: list[Conflict] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def attainable(self) -> NDArray[np.bool_]:
        """The scenarios that count in the worst margin."""
        counts = np.ones(len(self.required), bool)
        counts[list(self.limits)] = False
        return counts

    def eased(self, ids: Sequence[str]) -> str:
        """The scenarios that are held to more than was asked, in words; empty if there is none."""
        alike: dict[str, list[str]] = {}
        for i in np.flatnonzero(self.held > self.required).tolist():
            alike.setdefault(f"at {self.held[i]:.2f} s in place of {self.required[i]:g} s", []).append(ids[i])
        return "; ".join(f"{some(names)} {figures}" for figures, names in alike.items())

    def targets(self, headway: Floats) -> Targets:
        """An eased scenario has its blocks at their shortest, so `section_tolerance` does not apply."""
        return Targets(
            headway, np.where(self.held > self.required, np.inf, np.maximum(self.required, headway))
        )


def agree_goals(plan: SitePlan) -> tuple[Goals, list[Placed]]:
    """The goals, and for each part a least-cost layout that meets them."""
    required = np.array([scenario.headway_s for scenario in plan.railway.case.scenarios])
    goals = Goals(required, required.copy())
    placed = {part: part.place(goals.targets(goals.held)) for part in plan.parts}
    if stuck := [part for part, layout in placed.items() if layout is None]:
        for part in stuck:
            _check_rules_can_hold(part, len(required))
            for stretch in part.stretches:
                _hold_to_limits(goals, Part([stretch], plan.weights))
        # A scenario that is lost anyway gives way to those that can be met.
        _relax_conflicts(goals, stuck, set(range(len(required))) - set(goals.limits), tuple(goals.limits))
        _relax_conflicts(goals, stuck, set(goals.limits), ())
        changed = set(np.flatnonzero(goals.held > required).tolist())
        for part in plan.parts:
            if part in stuck or changed.intersection(part.scenarios):
                placed[part] = part.place(goals.targets(goals.held)) or _with_less_room(goals, part)
    return goals, [layout for layout in placed.values() if layout is not None]


def _least(holds: Callable[[float], bool], fails: float, precision: float = _PRECISION_S) -> float:
    """The least value above `fails` at which a monotone condition holds."""
    return _bracket(holds, fails, precision)[1]


def _bracket(
    holds: Callable[[float], bool], fails: float, precision: float = _PRECISION_S
) -> tuple[float, float]:
    """A value at which it fails, and one just above at which it holds."""
    step = 1.0
    while not holds(enough := fails + step):
        fails, step = enough, 4 * step
    while enough - fails > precision:
        middle = (fails + enough) / 2
        fails, enough = (fails, middle) if holds(middle) else (middle, enough)
    return fails, enough


def only(scenario: int, headway_s: float, count: int) -> Targets:
    headway = np.full(count, np.inf)
    headway[scenario] = headway_s
    return Targets(headway)


def stuck_at(stretch: Stretch, targets: Targets, part: Part) -> tuple[int, int]:
    """The shortest block from the furthest site that a layout under these targets can get to."""
    limits = BlockLimits(stretch, targets)
    site = min(cheapest_path(limits, part.weights).furthest, stretch.last - 1)
    return site, int(limits.soonest_of_all[site])


def _check_rules_can_hold(part: Part, count: int) -> None:
    no_targets = Targets(np.full(count, np.inf))
    if part.place(no_targets, effort=PROBE_EFFORT, least=False) is not None:
        return
    stretch = next((s for s in part.stretches if not Part([s], part.weights).place(no_targets)), None)
    if stretch is None:
        stretch, sites = part.stretches[0], (0, part.stretches[0].last)
        cause = "the counters of the two directions cannot keep min_section_m"
    else:
        sites = stuck_at(stretch, no_targets, part)
        cause = (
            f"the other rules leave no shorter block than {np.ptp(stretch.sites[list(sites)]) / METRE:g} m"
        )
        if bars := stretch.bars_between(*sites):
            cause += f"; no board may stand in {bars}"
    start, end = map(stretch.where, sites)
    raise refusal(
        ("rules", "max_block_m"),
        f"cannot be kept on track {end.track!r} between {start} and {end}: {cause}",
    )


def _hold_to_limits(goals: Goals, part: Part) -> None:
    (stretch,), count = part.stretches, len(goals.held)
    if part.place(Targets(goals.held)):
        return
    for demand in stretch.demands:
        if not part.place(only(demand.scenario, target := goals.held[demand.scenario], count)):
            # Of a scenario's encounters here, the one with the longest headway is the likely cause.
            worst = max(
                (d for d in stretch.demands if d.scenario == demand.scenario), key=lambda d: d.whole_s
            )
            limit = Limit(_least_headway(part, worst, target, count), stretch, worst)
            goals.limits[demand.scenario], goals.held[demand.scenario] = limit, limit.headway_s


def least_alone(plan: SitePlan, scenario: int) -> float:
    """The least headway of any layout, for one scenario alone."""
    least, count = -np.inf, len(plan.railway.requirements)
    for stretch in plan.stretches:
        for demand in stretch.demands:
            if demand.scenario == scenario and demand.whole_s > least:
                part = Part([stretch], plan.weights)
                if not part.place(only(scenario, least, count)):
                    least = _least_headway(part, demand, least, count)
    return least


def _least_headway(part: Part, demand: Demand, fails: float, count: int) -> float:
    """Of one scenario alone on a part of one stretch, given a headway that it cannot meet."""
    (stretch,) = part.stretches
    claimed, released = stretch.times_at(demand, [1, stretch.last - 1] if stretch.last > 1 else [])
    reached, demands = [], [each for each in stretch.demands if each.scenario == demand.scenario]

    def holds(headway_s: float) -> bool:
        if placed := part.place(only(demand.scenario, headway_s, count)):
            reached.append(max(stretch.headway_with(each, placed.sites(stretch)) for each in demands))
        return placed is not None

    # The block at either fixed board is often the limit, and then one try finds it.
    ends = min(max(released[1] - claimed[0], released[-1] - claimed[-2]), demand.whole_s)
    fails = max(fails, demand.whole_s - _NO_GAIN_S)
    if not (ends > fails and holds(ends)):
        _least(holds, max(ends, fails))
    return min(reached)


def _relax_conflicts(goals: Goals, parts: list[Part], movable: set[int], ignored: tuple[int, ...]) -> None:
    """Relax the worst conflict by its least common amount, then the worst of those left, and so on."""

    def meets(
        part: Part,
        relaxed: set[int],
        amount: float,
        dropped: tuple[int, ...] = (),
        effort: int = PROBE_EFFORT,
    ) -> bool:
        headway = goals.held.copy()
        headway[list(relaxed)] += amount
        headway[[*ignored, *dropped]] = np.inf
        return part.can_meet(Targets(headway), effort)

    def least_amount(part: Part) -> float:
        """Searches are slow and seldom find more than the quick tries do. One, just below those, tells."""
        if meets(part, movable, np.inf, effort=0):
            fails, enough = _bracket(partial(meets, part, movable, effort=0), 0)
            if not meets(part, movable, fails):
                return enough
        return 0 if meets(part, set(), 0) else _least(partial(meets, part, movable), 0)

    while parts := [part for part in parts if not meets(part, set(), 0, effort=0)]:
        if not all(meets(part, movable, np.inf) for part in parts):
            movable = set(range(len(goals.held))) - set(ignored)  # only after a search was cut short
        amounts = {part: amount for part in parts if (amount := least_amount(part))}
        if not (parts := list(amounts)):
            return
        part = max(parts, key=amounts.__getitem__)
        almost, bystanders = max(amounts[part] - _PRECISION_S - SLACK_S, 0), ignored
        for scenario in sorted(part.scenarios, key=movable.__contains__):
            if scenario not in ignored and not meets(part, movable, almost, (*bystanders, scenario)):
                bystanders += (scenario,)
        involved = [scenario for scenario in part.scenarios if scenario not in bystanders]
        relaxed = movable.intersection(involved) or movable.intersection(part.scenarios)
        goals.held[list(relaxed)] += amounts[part]
        movable = movable - relaxed
        if len(involved) == 1 and involved[0] in relaxed:
            # Alone after all: the counters that the other direction must have are in its way.
            stretch, demand = next((s, d) for s in part.stretches for d in s.demands if d.scenario in relaxed)
            known = goals.limits.get(demand.scenario, Limit(0, stretch, demand))
            goals.limits[demand.scenario] = known._replace(headway_s=goals.held[demand.scenario])
        else:
            scenarios = sorted(relaxed.union(involved))
            goals.conflicts.append(Conflict(scenarios, sorted(relaxed), amounts[part], part))


def _with_less_room(goals: Goals, part: Part) -> Placed:
    """The headways come first: keep as much of `section_tolerance` as they leave."""
    targets, asked = goals.targets(goals.held), part.stretches[0].section_tolerance

    def cut_until_met(target: Part) -> None:
        before = {stretch: stretch.section_tolerance for stretch in target.stretches}

        def holds(cut: float) -> bool:
            for stretch, tolerance in before.items():
                stretch.section_tolerance = max(tolerance - cut, 0)
            return cut >= 1 or target.place(targets, least=False) is not None

        if not holds(0):
            holds(_least(holds, 0, 1e-3))

    for stretch in part.stretches:
        cut_until_met(Part([stretch], part.weights))
    cut_until_met(part)
    goals.notes += [
        f"On {stretch.extent} the rules "
        f"leave a section tolerance of {stretch.section_tolerance:.1%}, not {asked:.1%}."
        for stretch in part.stretches
        if stretch.section_tolerance < asked
    ]
    if (placed := part.place(targets)) is None:
        where = part.stretches[0].extent
        raise refusal(
            ("rules",), f"the search found no layout of {where} in both directions within its effort"
        )
    return placed
