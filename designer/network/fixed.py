"""The equipment that the rules fix before any search."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from designer.case.fields import DIRECTIONS, Direction
from designer.errors import Place, Problem, refuse_any
from designer.network.bars import element_bars
from designer.network.elements import Spot
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.gaps import Gap
from designer.network.network import Network
from designer.units import METRE, mm_from_km, mm_from_m


class Origin(NamedTuple):
    """The rule that fixes a piece of equipment, and the part of the case that it comes from."""

    rule: str
    place: Place


@dataclass(frozen=True)
class FixedEquipment:
    boards: dict[Marker, Origin]
    counters: dict[Counter, Origin]
    equipment: Equipment


def fixed_equipment(network: Network) -> FixedEquipment:
    """Raises InputError if the fixed equipment itself breaks a rule, since then every layout would."""
    boards: dict[Marker, Origin] = {}
    counters = dict(track_counters(network))
    for board, origin in [*called_for(network), *_listed_boards(network)]:
        boards.setdefault(board, origin)
        counters.setdefault(board.counter(network.overlap), origin)
    fixed = FixedEquipment(boards, counters, Equipment(frozenset(boards), frozenset(counters)))
    refuse_any(_misplaced_boards(network, fixed))
    refuse_any(_close_counters(network, fixed))
    return fixed


def called_for(network: Network) -> list[tuple[Marker, Origin]]:
    """The boards that the line itself calls for: at its ends, its elements and its platform exits."""
    protecting = [(board, _origin(network, gap, way)) for (gap, way), board in gap_boards(network).items()]
    exits = [
        (board, origin) for board, origin in exit_boards(network) if no_place_for(board, network) is None
    ]
    return [*end_boards(network).items(), *protecting, *exits]


def _origin(network: Network, gap: Gap, direction: Direction) -> Origin:
    """What ends the gap."""
    if border := gap.ahead(direction):
        return Origin(str(border.element), border.element.place)
    return _end_origin(network, Spot(gap.road, direction, gap.along(direction)[1]), "end")


def _end_origin(network: Network, end: Spot, which: str) -> Origin:
    track = network.topology.where(end).track
    which = "closing of the ring on" if network.roads[end.road].is_ring else f"{which} of"
    return Origin(f"the {which} track {track!r}", network.topology.places[track])


def end_counters(network: Network) -> Iterator[tuple[Counter, Origin]]:
    """An overlap inside each open end."""
    topology = network.topology
    for end in (topology.end_ahead(Spot(road, way, 0)) for road in network.roads for way in DIRECTIONS[::-1]):
        if topology.is_open(end):
            yield Marker.along(*end).counter(-network.overlap), _end_origin(network, end, "end")


def absent_end_counters(network: Network, equipment: Equipment) -> Iterator[tuple[Counter, Origin]]:
    """Those for which a layout has none within `protect_within_m`."""
    within = network.protect_within
    for counter, origin in end_counters(network):
        if not equipment.counters_between(counter.road, "up", counter.at - within, counter.at + within):
            yield counter, origin


def track_counters(network: Network) -> Iterator[tuple[Counter, Origin]]:
    yield from end_counters(network)
    for gap in (gap for gaps in network.gaps.values() for gap in gaps):
        for direction, at in zip(DIRECTIONS, (gap.high, gap.low), strict=True):
            if gap.ahead(direction) or network.roads[gap.road].is_ring:
                yield Counter(gap.road, at), _origin(network, gap, direction)
    for road in (road for road in network.roads.values() if road.is_ring):
        yield Counter(road.id, road.end), _origin(network, network.gaps[road.id][0], "down")


def end_boards(network: Network) -> dict[Marker, Origin]:
    """The first and the last board at each open end, in each direction that is signalled there."""
    boards, topology = {}, network.topology
    for gap, direction in network.signalled:
        start, end = (Spot(gap.road, direction, position) for position in gap.along(direction))
        if not gap.behind(direction) and topology.is_open(start.turned_round()):
            boards[Marker.along(*start)] = _end_origin(network, start, "start")
        if not gap.ahead(direction) and topology.is_open(end):
            boards[Marker.along(gap.road, direction, end.position - 2 * network.overlap)] = _end_origin(
                network, end, "end"
            )
    return boards


def gap_boards(network: Network) -> dict[tuple[Gap, Direction], Marker]:
    """The board that ends each signalled gap outside the throats, an overlap before the element's counter."""
    return {
        (gap, direction): Marker.along(gap.road, direction, gap.along(direction)[1] - network.overlap)
        for gap, direction in network.signalled
        if not gap.in_throat and (gap.ahead(direction) or network.roads[gap.road].is_ring)
    }


def _listed_boards(network: Network) -> Iterator[tuple[Marker, Origin]]:
    for i, fixed in enumerate(network.case.rules.fixed_boards):
        board = Marker.along(*network.topology.spot(fixed.track, mm_from_km(fixed.km), fixed.direction))
        yield board, Origin("rules.fixed_boards", ("rules", "fixed_boards", i))


def exit_boards(network: Network) -> Iterator[tuple[Marker, Origin]]:
    """Beyond each platform on signalled track. Past the end of its road there is none."""
    if (beyond_m := network.case.rules.exit_board_m) is None:
        return
    for i, station in enumerate(network.case.line.stations):
        for j, platform in enumerate(station.platforms):
            origin = Origin(
                f"the platform exit at {station.name or station.id}", ("line", "stations", i, "platforms", j)
            )
            for direction, end in zip(DIRECTIONS, (platform.end, platform.start), strict=True):
                road, way, position = network.topology.spot(platform.track, end, direction)
                if (station.id, road, Spot(road, way, position).at) in network.platform_joints:
                    continue
                board = Marker.along(road, way, position + mm_from_m(beyond_m))
                gap = next(network.gaps_from(Spot(road, way, position - 1)), None)
                is_signalled = (gap, way) in network.signalled if gap else (road, way) in network.used
                if is_signalled and board.position <= network.roads[road].extent(way)[1]:
                    yield board, origin


def no_place_for(board: Marker, network: Network) -> str | None:
    """Why no board can be fixed there, if that is because of a throat or a buffer stop."""
    gap, end = next(network.gaps_from(board.spot), None), network.topology.end_ahead(board.spot)
    if gap and gap.in_throat and gap.low <= board.at <= gap.high:
        return (
            f"in a gap of {(gap.high - gap.low) / METRE:g} m, which is too "
            "short to hold a board; see rules.throat_gap_m"
        )
    if (
        end in network.topology.buffers
        and board.position + network.overlap + network.min_section > end.position
    ):
        return "too near the buffer stop to have its axle counter"
    return None


def _misplaced_boards(network: Network, fixed: FixedEquipment) -> Iterator[Problem]:
    def problem(board: Marker, why: str) -> Problem:
        where, origin = network.where(board), fixed.boards[board]
        return Problem(
            origin.place, f"the {where.direction} board at {where}, fixed by {origin.rule}, stands {why}"
        )

    protecting = set(gap_boards(network).values())
    for road, direction in dict.fromkeys(board[:2] for board in fixed.boards):
        for bar in element_bars(network, road, direction, network.overlap):
            for board in fixed.equipment.between(road, direction, bar.start + 1, bar.end - 1):
                advice = "; raise rules.throat_gap_m to do without it" * (board in protecting)
                yield problem(board, f"between the board of {bar.what} and its far counter{advice}")
    for board in fixed.boards:
        if why := no_place_for(board, network):
            yield problem(board, why)


def _close_counters(network: Network, fixed: FixedEquipment) -> Iterator[Problem]:
    for road in network.roads:
        for low, high in pairwise(Counter(road, at) for at in fixed.equipment.counters_on(road)):
            if high.at - low.at < network.min_section:
                first, second, track = fixed.counters[low], fixed.counters[high], network.where(low).track
                yield Problem(
                    max(first.place, second.place, key=lambda place: place[:2] != ("line", "tracks")),
                    f"the counters at {network.where(low)} (for {first.rule}) and {network.where(high)} (for "
                    f"{second.rule}) on track {track!r} are {(high.at - low.at) / METRE:g} "
                    "m apart; move one so "
                    f"that they coincide or keep min_section_m, {network.min_section / METRE:g} m",
                )
