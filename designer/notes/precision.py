"""Notes on headways that hold only if a train runs exactly to plan."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from designer.blocking.cliffs import cliffs_of
from designer.blocking.railway import Railway
from designer.errors import InputError
from designer.network.blocks import Blocks
from designer.network.equipment import Equipment, Marker
from designer.units import METRE

_NEAR = 5 * METRE
_WORTH_S = 1.0
_WHY = {
    "reach": "the follower's braking curve misses it by {:.1f} m",
    "tail": "its counter stands {:.1f} m behind the tail of the leader at a stop",
    "front": "a train stops {:.1f} m past it, and short of it would be slowed",
}


def precision_notes(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    blocks = railway.blocks(equipment)
    for i, requirement in enumerate(railway.requirements):
        scenario, followers = requirement.scenario, requirement.pairing.followers
        found = (
            row
            for k in requirement.moves
            for row in _over_the_edge(railway, i, k, equipment, blocks(followers[k]))
        )
        if worst := max(found, default=None):
            headway_s, board, why = worst
            if headway_s > max(scenario.headway_s, railway.alone(i).headways(equipment)[0] + _WORTH_S):
                yield (
                    f"Scenario {scenario.id} needs {headway_s:.1f} s if a "
                    f"train is {_NEAR / METRE:g} m off its "
                    f"plan at {names[board]}: {why}. Set rules.clearance_m to keep clear of such spots."
                )


def _over_the_edge(
    railway: Railway, scenario: int, move: int, equipment: Equipment, blocks: Blocks
) -> Iterator[tuple[float, Marker, str]]:
    """For each board near a cliff, the headway if it were on the other side."""
    requirement = railway.requirements[scenario]
    own = (encounter for encounter in requirement.pairing.encounters if encounter.follower == move)
    for cliff in {cliff for encounter in own for cliff in cliffs_of(requirement, encounter, _NEAR, _NEAR)}:
        # A counter is found where it stands, which for another railway's layout is not where ours would.
        places = blocks.counters - requirement.overlap if cliff.kind == "tail" else blocks.at
        for i in range(places.searchsorted(cliff.start), places.searchsorted(cliff.end, "right")):
            board, by = blocks.boards[i], cliff.edge - int(places[i])
            if board not in equipment.boards:
                continue
            why = _WHY[cliff.kind].format(abs(by) / METRE)
            if cliff.kind == "front":
                beyond = Marker.along(board.road, board.direction, board.position + by)
                moved = replace(equipment, boards=equipment.boards - {board}).with_boards(
                    [beyond], requirement.overlap
                )
                with suppress(InputError):
                    yield railway.alone(scenario).on(moved).headways(moved)[0], board, why
            else:
                shifted = replace(blocks, at=blocks.at.copy(), counters=blocks.counters.copy())
                (shifted.counters if cliff.kind == "tail" else shifted.at)[i] += by
                yield requirement.times(move, shifted).headway_s.max(), board, why
