"""The equipment that the rules fix before any search."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from designer.errors import Place, Problem, refuse_any
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.network import Network
from designer.network.route import along
from designer.units import METRE, mm_from_km, mm_from_m, mm_text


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
    refuse_any(_boards_in_turnouts(network, fixed))
    refuse_any(_close_counters(network, fixed))
    return fixed


def called_for(network: Network) -> list[tuple[Marker, Origin]]:
    """The boards that the line itself calls for: at its ends, its turnouts and its platform exits."""
    return [*end_boards(network).items(), *_turnout_boards(network), *_exit_boards(network)]


def _track_places(network: Network) -> dict[str, Place]:
    return {name: ("line", "tracks", i) for i, name in enumerate(network.tracks)}


def track_counters(network: Network) -> Iterator[tuple[Counter, Origin]]:
    places = _track_places(network)
    for name, track in network.tracks.items():
        if track.loop_of is None:
            for at in (track.start + network.overlap, track.end - network.overlap):
                yield Counter(name, at), Origin(f"the end of track {name!r}", places[name])
    for turnout in network.turnouts:
        for counter in turnout.counters:
            yield counter, Origin(str(turnout), places[turnout.loop])


def end_boards(network: Network) -> dict[Marker, Origin]:
    """The first and the last board of each running track, in each direction that is used."""
    places, boards = _track_places(network), {}
    for name, direction in network.used:
        if network.tracks[name].loop_of is None:
            start, end = along(network.tracks[name], direction)
            for position, which in ((start, "start"), (end - 2 * network.overlap, "end")):
                origin = Origin(f"the {which} of track {name!r}", places[name])
                boards[Marker.along(name, direction, position)] = origin
    return boards


def _turnout_boards(network: Network) -> Iterator[tuple[Marker, Origin]]:
    places = _track_places(network)
    for name, direction in network.used:
        for turnout in network.turnouts_on(name):
            for board in turnout.boards(direction, network.overlap):
                if board.track == name:
                    yield board, Origin(str(turnout), places[turnout.loop])


def _listed_boards(network: Network) -> Iterator[tuple[Marker, Origin]]:
    for i, fixed in enumerate(network.case.rules.fixed_boards):
        board = Marker(fixed.track, fixed.direction, mm_from_km(fixed.km))
        yield board, Origin("rules.fixed_boards", ("rules", "fixed_boards", i))


def _exit_boards(network: Network) -> Iterator[tuple[Marker, Origin]]:
    case = network.case
    if case.rules.exit_board_m is None:
        return
    for i, station in enumerate(case.line.stations):
        for j, platform in enumerate(station.platforms):
            rule = f"the platform exit at {station.name or station.id}"
            for name, direction in network.used:
                position = along(platform, direction)[1] + mm_from_m(case.rules.exit_board_m)
                # Past the end of a loop the turnout's board is the exit board; past the line there is none.
                if name == platform.track and position <= along(network.tracks[name], direction)[1]:
                    origin = Origin(rule, ("line", "stations", i, "platforms", j))
                    yield Marker.along(name, direction, position), origin


def _boards_in_turnouts(network: Network, fixed: FixedEquipment) -> Iterator[Problem]:
    for track, direction in dict.fromkeys((board.track, board.direction) for board in fixed.boards):
        boards = fixed.equipment.facing(track, direction)
        bars = list(network.turnout_bars(track, direction))
        for board in boards:
            origin = fixed.boards[board]
            for bar in bars:
                if bar.start < board.position < bar.end:
                    yield Problem(
                        origin.place,
                        f"the {direction} board at {mm_text(board.at)}, fixed by {origin.rule}, stands "
                        f"between the board of {bar.what} and its far counter",
                    )
    for turnout in network.turnouts:
        main = network.tracks[turnout.main]
        if (
            main.loop_of is None
            and not main.start + network.overlap <= turnout.toe <= main.end - network.overlap
        ):
            yield Problem(
                _track_places(network)[turnout.loop],
                f"{turnout} is less than an overlap from the end of track {main.id!r}",
            )


def _close_counters(network: Network, fixed: FixedEquipment) -> Iterator[Problem]:
    for track in network.tracks:
        for low, high in pairwise(fixed.equipment.counters_on(track)):
            if high - low < network.min_section:
                first, second = fixed.counters[Counter(track, low)], fixed.counters[Counter(track, high)]
                yield Problem(
                    max(first.place, second.place, key=lambda place: place[:2] != ("line", "tracks")),
                    f"the counters at {mm_text(low)} (for {first.rule}) and {mm_text(high)} (for "
                    f"{second.rule}) on track {track!r} are {(high - low) / METRE:g} m apart; move one so "
                    f"that they coincide or keep min_section_m, {network.min_section / METRE:g} m",
                )
