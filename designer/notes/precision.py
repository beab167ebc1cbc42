"""Notes on headways that hold only if a train runs exactly to plan."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from designer.blocking.cliffs import cliffs_of
from designer.blocking.railway import Railway
from designer.errors import InputError
from designer.network.equipment import Equipment, Marker
from designer.units import METRE

_NEAR = 5 * METRE
_WORTH_S = 1.0


def precision_notes(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    by_route, reached = railway.boards_by_route(equipment), railway.headways(equipment)
    for i, requirement in enumerate(railway.requirements):
        boards, scenario = by_route[requirement.pairing.follower.route], requirement.scenario
        if worst := max(_over_the_edge(railway, i, equipment, boards), default=None):
            headway_s, board, why = worst
            if headway_s > max(scenario.headway_s, reached[i] + _WORTH_S):
                yield (
                    f"Scenario {scenario.id} needs {headway_s:.1f} s if a train is {_NEAR / METRE:g} m off "
                    f"its plan at {names[board]}: {why}. Set rules.clearance_m to keep clear of such spots."
                )


def _over_the_edge(
    railway: Railway, scenario: int, equipment: Equipment, boards: list[Marker]
) -> Iterator[tuple[float, Marker, str]]:
    """For each board near a cliff, the headway if it were on the other side."""
    requirement, at = railway.requirements[scenario], np.array([board.position for board in boards])
    for cliff in cliffs_of(requirement, _NEAR, _NEAR):
        for i in range(at.searchsorted(cliff.start), at.searchsorted(cliff.end, "right")):
            board, gap = boards[i], f"{abs(at[i] - cliff.edge) / METRE:.1f} m"
            if cliff.kind == "reach" and i + 1 < len(at):
                headway_s = requirement.block_headways(np.array([cliff.edge - 1, at[i + 1]]))[0]
                yield headway_s, board, f"the follower's braking curve misses it by {gap}"
            elif cliff.kind == "tail" and i:
                headway_s = requirement.block_headways(np.array([at[i - 1], cliff.edge + 1]))[0]
                yield headway_s, board, f"its counter stands {gap} behind the tail of the leader at a stop"
            elif cliff.kind == "front":
                beyond = Marker.along(board.track, board.direction, cliff.edge)
                moved = Equipment(equipment.boards - {board} | {beyond}, equipment.counters)
                with suppress(InputError):
                    headway_s = railway.alone(scenario).on(moved).headways(moved)[0]
                    yield headway_s, board, f"a train stops {gap} past it, and short of it would be slowed"
