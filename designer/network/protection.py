"""Whether a layout protects and detects what it must. It may do so in other places than we would."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from designer.case.fields import DIRECTIONS
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.fixed import FixedEquipment, absent_end_counters, end_boards, gap_boards
from designer.network.network import Network
from designer.network.route import BEYOND
from designer.network.ways import guards


class Lack(NamedTuple):
    """A piece of equipment that would mend it, where we would put it."""

    rule: str
    piece: Marker | Counter
    needed_by: str
    nearest: int | None = None
    """How far off the board is that comes nearest to doing its job."""


def lacking_boards(network: Network, fixed: FixedEquipment, equipment: Equipment) -> Iterator[Lack]:
    absent = {board: origin for board, origin in fixed.boards.items() if board not in equipment.boards}
    if not absent:
        return
    found, own, protecting = guards(network, equipment), guards(network, fixed.equipment), gap_boards(network)
    too_far: set[Marker] = set()
    # Gaps with a board of ours first, so that a throat beyond one is not reported again.
    for key, (boards, distance) in sorted(found.items(), key=lambda row: row[0] not in protecting):
        gap, direction = key
        absent.pop(protecting.get(key, Marker("", direction, 0)), None)
        if distance > max(network.protect_within, own[key].distance) and own[key].distance < BEYOND:
            if key in protecting or (distance < BEYOND and not boards & too_far):
                for board in sorted(own[key].boards - equipment.boards):
                    element = getattr(gap.ahead(direction), "element", "")
                    yield Lack(
                        "turnout_protection", board, str(element), distance if distance < BEYOND else None
                    )
            too_far |= boards
    ends, within = end_boards(network), network.protect_within
    for board, origin in absent.items():
        if board not in ends or not equipment.between(
            *board[:2], board.position - within, board.position + within
        ):
            yield Lack("fixed_board", board, origin.rule)


def standing_in(network: Network, fixed: FixedEquipment, equipment: Equipment) -> set[Marker]:
    """The boards that do the job of a fixed one, from another place."""
    absent = fixed.boards.keys() - equipment.boards
    if not absent:
        return set()
    found = {board for guard in guards(network, equipment).values() for board in guard.boards}
    for end in absent & end_boards(network).keys():
        near = equipment.facing(end.road, end.direction)
        found.update(sorted(near, key=lambda board: abs(board.at - end.at))[:1])
    return found


def lacking_counters(network: Network, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[Lack]:
    lacks = [
        *_at_elements(network, equipment),
        *(Lack("axle_counter", at, origin.rule) for at, origin in absent_end_counters(network, equipment)),
        *_in_blocks(network, equipment, names),
    ]
    return iter({lack.piece: lack for lack in reversed(lacks)}.values())


def _at_elements(network: Network, equipment: Equipment) -> Iterator[Lack]:
    """A counter parts an element from the board before it, and from any long stretch of plain track."""
    for gap, direction in ((g, d) for gaps in network.gaps.values() for g in gaps for d in DIRECTIONS):
        if border := gap.ahead(direction):
            start, end = gap.along(direction)
            boards = equipment.between(gap.road, direction, start, end)
            if boards or end - start > network.protect_within:
                first = max([end - network.protect_within, *(board.position for board in boards[-1:])])
                core = end + (border.element.fouling - 1) * (border.kind != "toe")
                if not equipment.counters_between(gap.road, direction, first, core):
                    yield Lack(
                        "turnout_protection",
                        Marker.along(gap.road, direction, end).counter(0),
                        str(border.element),
                    )


def _in_blocks(network: Network, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[Lack]:
    """Each block needs a section that the block before it has not."""
    for road, direction in sorted({board[:2] for board in equipment.boards}):
        boards = equipment.facing(road, direction)
        rows = [(board, board.position + equipment.overlaps.get(board, network.overlap)) for board in boards]
        for (board, first), (_, second) in pairwise(rows):
            if first < second and not equipment.counters_between(road, direction, first, second - 1):
                yield Lack(
                    "axle_counter",
                    Marker.along(road, direction, first).counter(0),
                    f"board {names.get(board, '')}",
                )
