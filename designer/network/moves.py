"""A service's moves: each a route with its stops, from one reversal to the next."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from designer.case.operations import Service, Stop
from designer.errors import InputError, Place, Problem, refusal, refuse_any
from designer.network.elements import Spot
from designer.network.itinerary import Itinerary, reversed_path
from designer.network.route import BEYOND, Route
from designer.network.stops import Halt, fronts_on
from designer.network.topology import Hop
from designer.units import METRE, km_text

if TYPE_CHECKING:
    from designer.network.network import Network


@dataclass(frozen=True, eq=False)
class Move:
    """Where it starts or ends at a stop, its route goes on to the counters that bound the track there."""

    route: Route
    halts: tuple[Halt, ...]
    length: int
    """Of the train."""
    starts: bool
    """The train stands at its first halt to begin with."""
    ends: bool
    """It goes no further than its last halt."""

    @property
    def front(self) -> int:
        """Where its front is to begin with."""
        return self.halts[0].position if self.starts else -BEYOND

    @property
    def tail(self) -> int:
        return self.front - self.length

    @property
    def last(self) -> int:
        """The furthest that its front gets."""
        return self.halts[-1].position if self.ends else BEYOND


def moves_of(service: Service, length: int, network: "Network", place: Place) -> tuple[Move, ...]:
    """Raises InputError."""
    paths = Itinerary(service, network.topology, network.stations, place).paths()
    stops = list(enumerate(service.stops))
    opening = stops.pop(0) if stops and stops[0][1].starts else None
    moves: list[Move] = []
    for path in paths:
        count = next((n for n, (_, stop) in enumerate(stops) if stop.reverses or stop.ends), len(stops))
        between, closing, stops = stops[:count], next(iter(stops[count:]), None), stops[count + 1 :]
        reversed_here = bool(opening and opening[1].reverses)
        if opening and reversed_here:
            _check_clear(moves[-1], service.train, network, (*place, "stops", opening[0]))
        behind = _behind(path[0].start, 0 if reversed_here else length, network) if opening else []
        ahead = _ahead(path[-1], network) if closing else [path[-1]]
        hops = [*behind[:-1], *path[:-1], *ahead]
        if behind:
            hops[len(behind) - 1] = hops[len(behind) - 1]._replace(start=behind[-1].start)
        route, first = network.route_of(hops), _length(behind) + length * reversed_here
        last = _length(behind) + _length(list(path))
        if opening and first < length and not route.open_start:
            raise refusal(
                (*place, "stops", opening[0]),
                f"train {service.train!r} would reach back through a buffer stop",
            )
        if opening and closing and last <= first:
            raise refusal(
                (*place, "stops", closing[0]), "is not ahead of the train's front where it sets off"
            )
        halts = [_halt(row[1], at, route, network) for row, at in ((opening, first), (closing, last)) if row]
        halts += _halts_between(
            between, route, first if opening else -1, last + (not closing), network, place
        )
        moves.append(
            Move(
                route,
                tuple(sorted(halts, key=lambda halt: halt.position)),
                length,
                bool(opening),
                bool(closing),
            )
        )
        refuse_any(_misfits(moves[-1], service, network, place))
        opening = closing
    return tuple(moves)


def _length(hops: list[Hop]) -> int:
    return sum(hop.end - hop.start.position for hop in hops)


def _behind(front: Spot, length: int, network: "Network") -> list[Hop]:
    """From the last fixed counter behind the tail to the front."""
    hops: list[Hop] = []
    for hop in network.topology.straight_on(front.turned_round()):
        tail = hop.start.position + length - _length(hops)
        cuts = (cut for gap in network.gaps_from(hop.start) for cut in gap.along(hop.start.direction))
        if (cut := next((cut for cut in cuts if cut >= max(tail, hop.start.position)), None)) is not None:
            return reversed_path([*hops, Hop(hop.start, cut, None)])
        hops.append(hop)
    return reversed_path(hops)


def _ahead(last: Hop, network: "Network") -> list[Hop]:
    """The last hop, and on to the end of the first gap that has a board at or beyond the stop."""
    hops: list[Hop] = []
    for hop in network.topology.straight_on(last.start._replace(position=last.end)):
        start, direction = hop.start if hops else last.start, hop.start.direction
        for gap in network.gaps_from(hop.start):
            end = gap.along(direction)[1]
            is_last = not gap.ahead(direction) and not network.topology.roads[gap.road].is_ring
            if is_last or (not gap.in_throat and end - network.overlap >= hop.start.position):
                return [*hops, Hop(start, end, None)]
        hops.append(hop._replace(start=start))
    return [*hops[:-1], hops[-1]._replace(turn=None)]


def _halt(stop: Stop, position: int, route: Route, network: "Network") -> Halt:
    named = [name for _, _, name in fronts_on(stop, [route.piece_at(position)], network.stations, ())]
    station = stop.station or next(iter(named), None) or network.station_at(route.where(position))
    spare_s = 0.0 if stop.min_dwell_s is None else stop.dwell_s - stop.min_dwell_s
    return Halt(position, stop.dwell_s, station, spare_s, stop)


def _halts_between(
    stops: list[tuple[int, Stop]], route: Route, after: int, before: int, network: "Network", place: Place
) -> list[Halt]:
    halts: dict[int, Halt] = {}
    problems: list[Problem] = []
    for i, stop in stops:
        here = (*place, "stops", i)
        try:
            found = {
                position: (piece.track.id, station)
                for position, piece, station in fronts_on(stop, route.pieces, network.stations, here)
                if after < position < before
            }
            position = _the_one(stop, found, max(halts, default=after), route, here)
            if position in halts:
                raise refusal(here, f"the service already stops at {route.where(position)}")
            halts[position] = _halt(stop, position, route, network)
        except InputError as error:
            problems += error.problems
    refuse_any(problems)
    return list(halts.values())


def _the_one(
    stop: Stop, found: dict[int, tuple[str, str | None]], latest: int, route: Route, place: Place
) -> int:
    """On a ring a stop comes round again, and then the stops' order tells which time is meant."""
    if not found and stop.platform:
        raise refusal((*place, "platform"), f"this route does not run beside platform {stop.platform!r}")
    if not found:
        what = f"station {stop.station!r}" if stop.km is None else km_text(stop.km)
        runs = ", ".join(
            f"{p.track.id!r} from {p.where(p.start)} to {p.where(p.end)}" for p in route.pieces[:6]
        )
        raise refusal(
            place,
            f"off the route: the stop at {what} is not where the train runs, on {runs}"
            + ", ..." * bool(route.pieces[6:]),
        )
    places = list(dict.fromkeys(route.where(position)[:2] for position in found))
    if places[1:] and stop.platform:
        stations = ", ".join(dict.fromkeys(str(station) for _, station in list(found.values())[:12]))
        raise refusal(
            (*place, "platform"),
            f"{len(places)} platforms on the route answer to {stop.platform!r}, "
            f"at {stations}; give the stop its "
            "station, and each platform of a station its own name",
        )
    if places[1:]:
        raise refusal(place, f"could be on track {places[0][0]!r} or {places[1][0]!r}; give its track")
    return min((position for position in found if position > latest), default=min(found))


def _check_clear(arriving: Move, train: str, network: "Network", place: Place) -> None:
    """A train reverses on plain track, behind the board at which it will set off."""
    route, front = arriving.route, arriving.last
    tail = front - arriving.length
    start, _, gap, direction = [row for row in network.gaps_along(route) if row[0] < front][-1]
    stands = f"train {train!r} would stand from {route.where(tail)} to {route.where(front)}"
    if (border := gap.behind(direction)) and tail < start + network.overlap:
        raise refusal(
            place,
            f"the reversal does not clear {border.element}: {stands}, but must be past its board at "
            f"{route.where(start + network.overlap)}, {(start + network.overlap - tail) / METRE:g} m further",
        )
    if (border := gap.ahead(direction)) and front > start + gap.high - gap.low:
        raise refusal(place, f"the reversal does not clear {border.element}: {stands}")
    if gap.in_throat:
        raise refusal(
            place,
            f"{stands} to reverse, in a gap that is too short to hold a board; lower rules.throat_gap_m",
        )


def _misfits(move: Move, service: Service, network: "Network", place: Place) -> Iterator[Problem]:
    """In a loop, a train must stand between the fouling counter and the exit board."""
    for halt in move.halts:
        piece = move.route.piece_at(halt.position)
        if piece.track.loop_of is None or halt.stop is None:
            continue
        entry, leaving = sorted(piece.position_of(at) for at in (piece.track.start, piece.track.end))
        fouling, board = entry + network.fouling, leaving - network.fouling - network.overlap
        if (tail := halt.position - move.length) < fouling or halt.position > board:
            yield Problem(
                (*place, "stops", service.stops.index(halt.stop)),
                f"train {service.train!r} ({move.length / METRE:g} m) does not "
                f"fit in loop {piece.track.id!r}: at its "
                f"stop it stands from {piece.where(tail)} to "
                f"{piece.where(halt.position)}, but must stand between "
                f"the fouling counter at {piece.where(fouling)} and the exit board at {piece.where(board)}",
            )
