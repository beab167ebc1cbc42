"""The headway check, and the boards that the headways do not need."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from designer.blocking.headway import ROUNDING_S
from designer.blocking.railway import Railway
from designer.blocking.results import ScenarioResult
from designer.checks.results import Finding
from designer.network.equipment import Equipment, Marker
from designer.network.protection import standing_in
from designer.network.ways import Ways


def headway_findings(results: Sequence[ScenarioResult], min_block_m: float) -> Iterator[Finding]:
    for result in results:
        if result.status != "missed":
            continue
        block, limit = result.critical_block, result.required_s + result.tolerance_s
        tolerance = f" with {result.tolerance_s:g} s of tolerance" if result.tolerance_s else ""
        if result.fixed_by:
            remedy = "fixed equipment sets it, so change the track, the rules or the requirement"
        elif block.length_m >= 2 * min_block_m:
            remedy = "add a board in this block or shorten it; `design --keep` finds the fewest"
        else:
            remedy = (
                "shorten this block if it can be; `design` gives the least headway that any layout reaches"
            )
        yield Finding(
            check="headway",
            subject=result.id,
            message=f"scenario {result.id} reaches {result.headway_s:.2f} s, not the {result.required_s:g} s "
            f"required{tolerance}, in the {block.length_m:g} m block from {block.from_board} to "
            f"{block.to_board}",
            remedy=remedy,
            track=block.track,
            km=block.from_km,
            measured=result.headway_s,
            limit=limit,
        )


def spare_boards(railway: Railway, equipment: Equipment) -> set[Marker]:
    """Without any one of these, every scenario that is met still is, and none of the others gets worse."""
    network, blocks_of = railway.network, railway.blocks(equipment)
    spare = set(equipment.boards - railway.fixed.boards.keys()) - standing_in(
        network, railway.fixed, equipment
    )
    slowing = spare.intersection(board for run in railway.all_runs for _, board in run.slowed_by)
    required = [scenario.headway_s for scenario in railway.case.scenarios]
    limits = np.maximum(required, railway.headways(equipment)) + ROUNDING_S
    for requirement, allowed in zip(railway.requirements, limits, strict=True):
        for move in requirement.moves:
            blocks = blocks_of(requirement.pairing.followers[move])
            too_long = requirement.times(move, blocks, span=2).headway_s > allowed
            spare -= {blocks.boards[i + 1] for i in np.flatnonzero(too_long)} - slowing
    for board in slowing:  # without it, trains run differently
        without = replace(equipment, boards=equipment.boards - {board})
        if (railway.on(without).headways(without) > limits).any():
            spare.remove(board)
    if network.max_block is None:
        return spare
    before: dict[Marker, int] = {}
    after: dict[Marker, int] = {}
    for (start, end), (_, longest) in Ways(network, equipment).blocks().items():
        after[start], before[end] = max(after.get(start, 0), longest), max(before.get(end, 0), longest)
    return {board for board in spare if before.get(board, 0) + after.get(board, 0) <= network.max_block}
