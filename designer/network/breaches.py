"""The equipment rules, applied to any layout."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from designer.network.equipment import Counter, Equipment, Marker
from designer.network.fixed import FixedEquipment
from designer.network.network import Network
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
    network: Network, fixed: FixedEquipment, equipment: Equipment, names: Mapping[Marker, str]
) -> Iterator[Breach]:
    yield from _missing(network, fixed, equipment, names)
    for track, direction in sorted({(board.track, board.direction) for board in equipment.boards}):
        placed = [board for board in equipment.facing(track, direction) if board not in fixed.boards]
        yield from _misplaced(network, equipment, placed, names)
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


def _misplaced(
    network: Network, equipment: Equipment, placed: list[Marker], names: Mapping[Marker, str]
) -> Iterator[Breach]:
    if not placed:
        return
    (track, direction, _), free = placed[0], set(placed)
    for rule, bars in [
        ("turnout_protection", network.turnout_bars(track, direction)),
        ("no_board_zone", network.zone_bars(track, direction)),
    ]:
        for bar in bars:
            for board in free.intersection(equipment.between(track, direction, bar.start + 1, bar.end - 1)):
                low, high = sorted(Marker.along(track, direction, end).at for end in bar[:2])
                if rule == "no_board_zone":
                    where, remedy = f"inside {bar.what}", f"move it to {mm_text(low)} or {mm_text(high)}"
                else:
                    where, remedy = f"between the board of {bar.what} and its far counter", "take it out"
                message = f"{names[board]} at {mm_text(board.at)} stands {where}"
                yield Breach(rule, track, board.at, message, remedy, (board,))
    for board in placed:
        if board.at % METRE:
            message = f"{names[board]} at {mm_text(board.at)} is not on a whole metre"
            remedy = f"move it to {mm_text(round(board.at, -3))}"
            yield Breach("whole_metre", track, board.at, message, remedy, (board,))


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
