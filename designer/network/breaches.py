"""The equipment rules, applied to any layout."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from designer.case.references import off_track
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.fixed import FixedEquipment
from designer.network.network import Barred, Bars, Network
from designer.units import METRE, mm_text


class Breach(NamedTuple):
    rule: str
    track: str
    at: int
    message: str
    remedy: str
    boards: tuple[Marker, ...] = ()
    """Those that would have to move or go."""
    measured_m: float | None = None
    limit_m: float | None = None


def breaches(
    network: Network, fixed: FixedEquipment, equipment: Equipment, names: Mapping[Marker, str], bars: Bars
) -> Iterator[Breach]:
    yield from _missing(network, fixed, equipment, names)
    for track, direction in sorted({(board.track, board.direction) for board in equipment.boards}):
        placed = [board for board in equipment.facing(track, direction) if board not in fixed.boards]
        yield from _misplaced(bars, equipment, placed, names)
        blocks = pairwise([*network.entry_boards(track, direction), *equipment.facing(track, direction)])
        for start, end in blocks:
            if start in equipment.boards:
                yield from _block_length(network, fixed, start, end, names)
    yield from _short_sections(network, fixed, equipment)


def _missing(
    network: Network, fixed: FixedEquipment, equipment: Equipment, names: Mapping[Marker, str]
) -> Iterator[Breach]:
    at_turnouts = {counter for turnout in network.turnouts for counter in turnout.counters}
    for board, origin in fixed.boards.items():
        if board not in equipment.boards:
            yield Breach(
                "turnout_protection" if board.counter(network.overlap) in at_turnouts else "fixed_board",
                board.track,
                board.at,
                f"{origin.rule} needs a board facing {board.direction} at {mm_text(board.at)} on track "
                f"{board.track!r}",
                "add the board",
            )
    needed = {counter: origin.rule for counter, origin in fixed.counters.items()}
    served = {board.counter(network.overlap): f"board {names[board]}" for board in sorted(equipment.boards)}
    for counter, user in (served | needed).items():
        if counter not in equipment.counters:
            yield Breach(
                "turnout_protection" if counter in at_turnouts else "axle_counter",
                *counter,
                f"{user} needs an axle counter at {mm_text(counter.at)} on track {counter.track!r}",
                "add the counter; the calculated headways assume it",
            )


def off_track_breaches(network: Network, counters: Iterable[Counter]) -> Iterator[Breach]:
    for counter in counters:
        message = off_track(f"the axle counter at {mm_text(counter.at)}", network.tracks[counter.track])
        yield Breach("off_track", *counter, message, "take it out, or lengthen the track")


def barred_boards(bars: Bars, equipment: Equipment, among: list[Marker]) -> Iterator[tuple[Marker, Barred]]:
    """Of these boards of one track and direction, each that is in a bar, with the longest of each rule."""
    found: dict[tuple[Marker, str], Barred] = {}
    if among:
        (track, direction, _), wanted = among[0], set(among)
        for bar in sorted(bars(track, direction), key=lambda bar: bar.end - bar.start):
            inside = equipment.between(track, direction, bar.start + 1, bar.end - 1)
            found |= {(board, bar.rule): bar for board in inside if board in wanted}
    return ((board, bar) for (board, _), bar in sorted(found.items()))


def _misplaced(
    bars: Bars, equipment: Equipment, placed: list[Marker], names: Mapping[Marker, str]
) -> Iterator[Breach]:
    for board, bar in barred_boards(bars, equipment, placed):
        if bar.rule == "turnout_protection":
            where, remedy = f"between the board of {bar.what} and its far counter", "take it out"
        else:
            ends = (bar.start // METRE * METRE, -(-bar.end // METRE) * METRE)
            low, high = sorted(Marker.along(board.track, board.direction, end).at for end in ends)
            where, remedy = f"inside {bar.what}", f"move it to {mm_text(low)} or {mm_text(high)}"
        message = f"{names[board]} at {mm_text(board.at)} stands {where}"
        yield Breach(bar.rule, board.track, board.at, message, remedy, (board,))
    for board in placed:
        if board.at % METRE:
            message = f"{names[board]} at {mm_text(board.at)} is not on a whole metre"
            remedy = f"move it to {mm_text(round(board.at, -3))}"
            yield Breach("whole_metre", board.track, board.at, message, remedy, (board,))


def _block_length(
    network: Network, fixed: FixedEquipment, start: Marker, end: Marker, names: Mapping[Marker, str]
) -> Iterator[Breach]:
    length, longest = end.position - start.position, network.max_block
    block = f"the block from {names[start]} to {names[end]} is {length / METRE:g} m long"
    placed = tuple(board for board in (start, end) if board not in fixed.boards)
    if placed and length < network.min_block:
        yield Breach(
            "min_block",
            end.track,
            start.at,
            f"{block}, under min_block_m of {network.min_block / METRE:g} m",
            f"move {names[placed[-1]]} {(network.min_block - length) / METRE:g} m away, or take it out",
            placed,
            length / METRE,
            network.min_block / METRE,
        )
    if longest is not None and length > longest and (end.track, end.direction) in network.used:
        yield Breach(
            "max_block",
            end.track,
            start.at,
            f"{block}, over max_block_m of {longest / METRE:g} m",
            f"shorten it by {(length - longest) / METRE:g} m, or add a board",
            measured_m=length / METRE,
            limit_m=longest / METRE,
        )


def _short_sections(network: Network, fixed: FixedEquipment, equipment: Equipment) -> Iterator[Breach]:
    users: dict[Counter, list[Marker]] = {}
    for board in sorted(equipment.boards - fixed.boards.keys()):
        users.setdefault(board.counter(network.overlap), []).append(board)
    for track in network.tracks:
        for low, high in pairwise(equipment.counters_on(track)):
            if high - low < network.min_section:
                yield Breach(
                    "min_section",
                    track,
                    low,
                    f"the axle counters at {mm_text(low)} and {mm_text(high)} on track {track!r} are "
                    f"{(high - low) / METRE:g} m apart, under min_section_m of "
                    f"{network.min_section / METRE:g} m",
                    "let one counter serve both, or move them apart",
                    (*users.get(Counter(track, low), ()), *users.get(Counter(track, high), ())),
                    (high - low) / METRE,
                    network.min_section / METRE,
                )
