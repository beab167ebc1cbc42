"""Between a layout as files hold it and equipment as the calculations hold it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from designer.case import AxleCounter, Board, Layout
from designer.case.references import off_track
from designer.errors import LAYOUT, Problem, refuse_any, unknown
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.fixed import FixedEquipment, end_boards
from designer.network.naming import board_names, counter_names
from designer.network.network import Network
from designer.units import km_from_mm, km_text, mm_from_km


@dataclass(frozen=True)
class Installed:
    """A layout's equipment, with the names that it gives."""

    equipment: Equipment
    board_names: dict[Marker, str]
    counter_names: dict[Counter, str]
    off_track: frozenset[Counter] = frozenset()
    """Counters that it lists beyond the end of their track."""


def installed(layout: Layout, network: Network, fixed: FixedEquipment) -> Installed:
    """Raises InputError for a layout that does not belong to this line."""
    layout = _as_the_case_spells_it(layout, network)
    refuse_any(_problems(layout, network))
    boards = {marker_of(board): board.name for board in layout.boards}
    counters = {_counter_of(counter): counter.name for counter in layout.axle_counters or ()}
    if layout.axle_counters is None:
        equipment = Equipment(frozenset(), fixed.equipment.counters).with_boards(boards, network.overlap)
    else:
        beyond = {c for board in boards if not network.holds(c := board.counter(network.overlap))}
        equipment = Equipment(frozenset(boards), frozenset(filter(network.holds, counters)) | beyond)
    return Installed(
        equipment,
        {board: name for board, name in boards.items() if name},
        {counter: name for counter, name in counters.items() if name},
        frozenset(counter for counter in counters if not network.holds(counter)),
    )


def _as_the_case_spells_it(layout: Layout, network: Network) -> Layout:
    """A track may be written in other letter case, where that leaves no doubt."""
    folded = [name.casefold() for name in network.tracks]
    spelled = {low: name for low, name in zip(folded, network.tracks, strict=True) if folded.count(low) == 1}
    changes = {
        key: tuple(
            row.model_copy(update={"track": spelled.get(row.track.casefold(), row.track)}) for row in rows
        )
        for key, rows in (("boards", layout.boards), ("axle_counters", layout.axle_counters or ()))
        if any(row.track not in network.tracks for row in rows)
    }
    return layout.model_copy(update=changes)


def workable(layout: Layout, network: Network, fixed: FixedEquipment) -> Equipment:
    """A layout's equipment, with the end boards and the counters that no blocking time can do without."""
    there = installed(layout, network, fixed).equipment
    counted = Equipment(frozenset(), there.counters | fixed.equipment.counters)
    return counted.with_boards([*there.boards, *end_boards(network)], network.overlap)


def marker_of(board: Board) -> Marker:
    return Marker(board.track, board.direction, mm_from_km(board.km))


def _counter_of(counter: AxleCounter) -> Counter:
    return Counter(counter.track, mm_from_km(counter.km))


def _problems(layout: Layout, network: Network) -> Iterator[Problem]:
    if not layout.boards:
        yield Problem((LAYOUT, "boards"), "the layout has no boards")
    lists: dict[str, list[Marker | Counter]] = {
        "boards": [marker_of(board) for board in layout.boards],
        "axle_counters": [_counter_of(counter) for counter in layout.axle_counters or ()],
    }
    for key, pieces in lists.items():
        seen: dict[Marker | Counter, int] = {}
        for i, piece in enumerate(pieces):
            if (track := network.tracks.get(piece.track)) is None:
                yield Problem((LAYOUT, key, i, "track"), unknown("track", piece.track, network.tracks))
                continue
            # Saved layouts can list the counter of a board at the very end. A check finds it.
            beyond = network.overlap if key == "axle_counters" else 0
            if not track.start - beyond <= piece.at <= track.end + beyond:
                yield Problem((LAYOUT, key, i, "km"), off_track(km_text(km_from_mm(piece.at)), track))
            if seen.setdefault(piece, i) != i:
                yield Problem((LAYOUT, key, i), f"stands in the same place as {key}[{seen[piece]}]")


def layout_of(
    equipment: Equipment,
    network: Network,
    names: Mapping[Marker, str] | None = None,
    given_counter_names: Mapping[Counter, str] | None = None,
) -> Layout:
    """What has no name yet gets one."""
    equipment = Equipment(equipment.boards, network.own_counters(equipment))
    names = board_names(network, equipment, names, (given_counter_names or {}).values())
    counters = counter_names(network, equipment, given_counter_names, names.values())
    return Layout(
        boards=tuple(
            Board(name=names[board], track=board.track, direction=board.direction, km=km_from_mm(board.at))
            for board in sorted(equipment.boards, key=lambda b: (b.track, b.direction != "up", b.at))
        ),
        axle_counters=tuple(
            AxleCounter(name=counters[counter], track=counter.track, km=km_from_mm(counter.at))
            for counter in sorted(equipment.counters)
        ),
    )
