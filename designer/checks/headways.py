"""The headway check, and the boards that the headways do not need."""

from collections.abc import Iterator, Sequence

import numpy as np

from designer.blocking.headway import ROUNDING_S
from designer.blocking.railway import Railway
from designer.blocking.results import ScenarioResult
from designer.checks.results import Finding
from designer.network.equipment import Equipment, Marker
from designer.units import METRE, mm_from_km


def headway_findings(railway: Railway, results: Sequence[ScenarioResult]) -> Iterator[Finding]:
    for requirement, result in zip(railway.requirements, results, strict=True):
        if result.status != "missed":
            continue
        block, route = result.critical_block, requirement.pairing.follower.route
        length, limit = abs(mm_from_km(block.to_km - block.from_km)), result.required_s + result.tolerance_s
        tolerance = f" with {result.tolerance_s:g} s of tolerance" if result.tolerance_s else ""
        if length >= 2 * railway.network.min_block:
            remedy = "add a board in this block or shorten it; `design --keep` finds the fewest"
        else:
            remedy = (
                "shorten this block if it can be; `design` gives the least headway that any layout reaches"
            )
        yield Finding(
            check="headway",
            subject=result.id,
            message=f"scenario {result.id} reaches {result.headway_s:.2f} s, not the {result.required_s:g} s "
            f"required{tolerance}, in the {length / METRE:g} m block from {block.from_board} to "
            f"{block.to_board}",
            remedy=remedy,
            track=route.track_at(route.sign * mm_from_km(block.from_km)),
            km=block.from_km,
            measured=result.headway_s,
            limit=limit,
        )


def spare_boards(railway: Railway, equipment: Equipment) -> set[Marker]:
    """Without any one of these, every scenario that is met still is, and none of the others gets worse."""
    network, spare = railway.network, set(equipment.boards - railway.fixed.boards.keys())
    slowing = spare.intersection(board for run in railway.runs.values() for _, board in run.slowed_by)
    required = [scenario.headway_s for scenario in railway.case.scenarios]
    limits, by_route = (
        np.maximum(required, railway.headways(equipment)) + ROUNDING_S,
        railway.boards_by_route(equipment),
    )
    for requirement, allowed in zip(railway.requirements, limits, strict=True):
        boards = by_route[requirement.pairing.follower.route]
        at = np.array([board.position for board in boards])
        too_long = requirement.headways_between(at[:-2], at[2:]) > allowed
        spare -= {boards[i + 1] for i in np.flatnonzero(too_long)} - slowing
    for board in slowing:  # without it, trains run differently
        without = Equipment(equipment.boards - {board}, equipment.counters)
        if (railway.on(without).headways(without) > limits).any():
            spare.remove(board)
    for track, direction in network.used if network.max_block else []:
        row = [*network.entry_boards(track, direction), *equipment.facing(track, direction)]
        for before, board, after in zip(row, row[1:], row[2:], strict=False):
            if after.position - before.position > (network.max_block or 0):
                spare.discard(board)
    return spare
