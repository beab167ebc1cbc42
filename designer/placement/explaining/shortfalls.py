"""Where and why a scenario cannot be met."""

from designer.blocking.headway import seconds
from designer.blocking.results import ScenarioResult, Shortfall
from designer.network.equipment import Marker
from designer.placement.explaining.exit_boards import better_exit_boards
from designer.placement.problem.site_plan import SitePlan
from designer.placement.solving.goals import Conflict, Goals, Limit, least_alone, only, stuck_at
from designer.placement.solving.part import Part
from designer.units import METRE, km_from_mm, mm_from_km, mm_from_m, mm_text

_JUST_UNDER_S = 1e-3


def explained(
    results: tuple[ScenarioResult, ...], plan: SitePlan, goals: Goals
) -> tuple[ScenarioResult, ...]:
    return tuple(
        result.model_copy(update={"shortfall": _shortfall(i, result, plan, goals)})
        if result.status != "met"
        else result
        for i, result in enumerate(results)
    )


def _shortfall(scenario: int, result: ScenarioResult, plan: SitePlan, goals: Goals) -> Shortfall:
    ids = [s.id for s in plan.railway.case.scenarios]
    conflicts = [conflict for conflict in goals.conflicts if scenario in conflict.scenarios]
    rivals = tuple(ids[i] for i in sorted({i for c in conflicts for i in c.scenarios} - {scenario}))
    km, causes = result.critical_block.from_km, [_conflict_cause(c, ids) for c in conflicts]
    if limit := goals.limits.get(scenario):
        at, cause = _limit_cause(limit, plan, len(ids))
        km, causes, reachable = km_from_mm(at), [cause, *causes], limit.headway_s
        if better := better_exit_boards(plan, scenario, reachable):
            causes.append(_exit_advice(*better))
    else:
        reachable = least_alone(plan, scenario)
    cause = "; ".join(causes) or f"the backward pass left too long a block from {mm_text(mm_from_km(km))}"
    return Shortfall(km=km, cause=cause, reachable_s=seconds(reachable), conflicts_with=rivals)


def _exit_advice(boards: list[Marker], headway_s: float) -> str:
    places = " and ".join(f"{mm_text(board.at)} on track {board.track!r}" for board in boards)
    what = "a fixed exit board" if len(boards) == 1 else "fixed exit boards"
    return (
        f"with {what} facing {boards[0].direction} at {places}, in rules.fixed_boards, trains would draw up "
        f"more slowly but it could reach {headway_s:.2f} s"
    )


def _conflict_cause(conflict: Conflict, ids: list[str]) -> str:
    ends = [board.at for stretch in conflict.part.stretches for board in (stretch.start, stretch.end)]
    return (
        f"{' and '.join(ids[i] for i in conflict.scenarios)} cannot be met together under the rules on track "
        f"{conflict.part.stretches[0].track!r} between {mm_text(min(ends))} and {mm_text(max(ends))}, "
        f"so {' and '.join(ids[i] for i in conflict.relaxed)} must give {conflict.relaxed_s:.2f} s"
    )


def _limit_cause(limit: Limit, plan: SitePlan, count: int) -> tuple[int, str]:
    stretch, network, requirement = limit.stretch, plan.railway.network, limit.demand.requirement
    targets = only(limit.demand.scenario, limit.headway_s - _JUST_UNDER_S, count)
    sites = stuck_at(stretch, targets, Part([stretch], plan.weights))
    start, end = map(stretch.board_at, sites)
    length = end.position - start.position
    bars = stretch.bars_between(start, end)
    if length < network.min_block + METRE:
        why = "both its boards are fixed" if stretch.last == 1 else "it is as short as min_block_m allows"
    elif stretch.last == 1:
        why = "both its boards are fixed, and the rules leave no room for one between"
    elif bars:
        why = f"no board may stand in {bars}"
    else:
        why = "min_block_m and min_section_m leave no nearer place for a board"
    cause = (
        f"the {length / METRE:g} m block from {mm_text(start.at)} to {mm_text(end.at)} on track "
        f"{end.track!r} cannot be shorter: {why}"
    )
    leader = requirement.pairing.leader
    last_counter = min(end.position + network.overlap, requirement.pairing.shared[1])
    cleared = last_counter + mm_from_m(leader.train.length_m)
    if dwell := sum(halt.dwell_s for halt in leader.halts if start.position < halt.position < cleared):
        cause += f"; the leader holds it during a dwell of {dwell:g} s"
    if sites[0] == 0 and limit.demand.first_setting_s > requirement.signalling.route_setting_s:
        cause += f"; its turnout takes {limit.demand.first_setting_s:g} s to set"
    return start.at, cause
