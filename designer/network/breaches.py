"""The equipment rules, applied to any layout."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from designer.case.references import off_track
from designer.network.bars import Barred, Bars, element_bars
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.fixed import FixedEquipment
from designer.network.layouts import Installed
from designer.network.network import Network
from designer.network.protection import lacking_boards, lacking_counters
from designer.network.roads import Where
from designer.network.ways import Ways
from designer.units import METRE


class Breach(NamedTuple):
    rule: str
    where: Where
    message: str
    remedy: str
    boards: tuple[Marker, ...] = ()
    """Those that would have to move or go."""
    measured_m: float | None = None
    limit_m: float | None = None


def breaches(
    network: Network, fixed: FixedEquipment, there: Installed, names: Mapping[Marker, str], bars: Bars
) -> Iterator[Breach]:
    """`bars` are those of zones and trains, which bind every board but a fixed one."""
    equipment = there.equipment
    yield from _missing(network, fixed, equipment, names)
    for road, direction in sorted({board[:2] for board in equipment.boards}):
        placed = [board for board in equipment.facing(road, direction) if board not in fixed.boards]
        yield from _misplaced(network, bars, equipment, placed, names)
    yield from _short_overlaps(network, there, names)
    yield from _block_lengths(network, fixed, equipment, names)
    yield from _short_sections(network, fixed, equipment)
    for where in there.off_track:
        message = off_track(f"the axle counter at {where}", network.tracks[where.track])
        yield Breach("off_track", where, message, "take it out, or lengthen the track")


def _missing(
    network: Network, fixed: FixedEquipment, equipment: Equipment, names: Mapping[Marker, str]
) -> Iterator[Breach]:
    within = network.protect_within / METRE
    for rule, board, user, nearest in lacking_boards(network, fixed, equipment):
        where = network.where(board)
        message = f"{user} needs a board facing {where.direction} at {where} on track {where.track!r}"
        if rule == "turnout_protection":
            message += f", or elsewhere within {within:g} m before it"
        figures = (None, None) if nearest is None else (nearest / METRE, within)
        yield Breach(rule, where, message, "add the board", (), *figures)
    for rule, counter, user, _ in lacking_counters(network, equipment, names):
        where = network.where(counter)
        message = f"{user} needs an axle counter at or near {where} on track {where.track!r}"
        yield Breach(rule, where, message, "add the counter; the headways are those without it")


def barred_boards(bars: Bars, equipment: Equipment, among: list[Marker]) -> Iterator[tuple[Marker, Barred]]:
    """Of these boards of one road and direction, each that is in a bar, with the longest of each rule."""
    found: dict[tuple[Marker, str], Barred] = {}
    if among:
        (road, direction, _), wanted = among[0], set(among)
        for bar in sorted(bars(road, direction), key=lambda bar: bar.end - bar.start):
            inside = equipment.between(road, direction, bar.start + 1, bar.end - 1)
            found |= {(board, bar.rule): bar for board in inside if board in wanted}
    return ((board, bar) for (board, _), bar in sorted(found.items()))


def _misplaced(
    network: Network, bars: Bars, equipment: Equipment, placed: list[Marker], names: Mapping[Marker, str]
) -> Iterator[Breach]:
    for board, bar in barred_boards(partial(element_bars, network, overlap=0), equipment, placed):
        message = f"{names[board]} at {network.where(board)} stands in {bar.what}, short of its far counter"
        yield Breach(bar.rule, network.where(board), message, "take it out", (board,))
    for board, bar in barred_boards(bars, equipment, placed):
        ends = (bar.start // METRE * METRE, -(-bar.end // METRE) * METRE)
        low, high = sorted(network.where(Marker.along(board.road, board.direction, end)) for end in ends)
        message = f"{names[board]} at {network.where(board)} stands inside {bar.what}"
        yield Breach(bar.rule, network.where(board), message, f"move it to {low} or {high}", (board,))


def _short_overlaps(network: Network, there: Installed, names: Mapping[Marker, str]) -> Iterator[Breach]:
    for board, (wanted, room, by) in there.short_overlaps.items():
        yield Breach(
            "overlap",
            network.where(board),
            f"the overlap of {names[board]} at {network.where(board)} is cut short to {room / METRE:g} m by "
            f"{by}, from {wanted / METRE:g} m",
            f"move the board {(wanted - room) / METRE:g} m back, or give it an overlap_m of its own",
            (board,),
            room / METRE,
            wanted / METRE,
        )


def _block_lengths(
    network: Network, fixed: FixedEquipment, equipment: Equipment, names: Mapping[Marker, str]
) -> Iterator[Breach]:
    """Of the blocks that end at one board, the shortest and the longest."""
    least, most = network.min_block, network.max_block
    found: dict[tuple[Marker, str], tuple[tuple[int, bool], Breach]] = {}
    for (start, end), (shortest, longest) in Ways(network, equipment).blocks().items():
        placed = tuple(
            board for board in (start, end) if board in equipment.boards and board not in fixed.boards
        )
        faults = []
        if placed and shortest < least:
            remedy = f"move {names[placed[-1]]} {(least - shortest) / METRE:g} m away, or take it out"
            faults.append(("min_block", shortest, least, "under", remedy, placed))
        if most is not None and longest > most:
            remedy = f"shorten it by {(longest - most) / METRE:g} m, or add a board"
            faults.append(("max_block", longest, most, "over", remedy, ()))
        for rule, length, limit, side, remedy, boards in faults:
            message = (
                f"the block from {names[start]} to {names[end]} is {length / METRE:g} m long, {side} "
                f"{rule}_m of {limit / METRE:g} m"
            )
            breach = Breach(
                rule, network.where(start), message, remedy, boards, length / METRE, limit / METRE
            )
            worse = (abs(length - limit), start.road == end.road), breach
            found[end, rule] = max(found.get((end, rule), worse), worse, key=lambda row: row[0])
    return (breach for _, breach in found.values())


def _short_sections(network: Network, fixed: FixedEquipment, equipment: Equipment) -> Iterator[Breach]:
    users: dict[Counter, list[Marker]] = {}
    for board in sorted(equipment.boards - fixed.boards.keys()):
        users.setdefault(board.counter(equipment.overlaps.get(board, network.overlap)), []).append(board)
    for road in network.roads:
        for low, high in pairwise(Counter(road, at) for at in equipment.counters_on(road)):
            if (apart := high.at - low.at) < network.min_section:
                first, second = network.where(low), network.where(high)
                yield Breach(
                    "min_section",
                    first,
                    f"the axle counters at {first} and {second} on track {first.track!r} are "
                    f"{apart / METRE:g} m apart, under min_section_m of {network.min_section / METRE:g} m",
                    "let one counter serve both, or move them apart",
                    (*users.get(low, ()), *users.get(high, ())),
                    apart / METRE,
                    network.min_section / METRE,
                )
