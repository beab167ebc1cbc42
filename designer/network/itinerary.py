"""Following a service's list of tracks through the network, from one reversal to the next."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from designer.case.line import Station
from designer.case.operations import Service
from designer.errors import InputError, Place, refusal
from designer.network.elements import Spot
from designer.network.pathfinding import way_to
from designer.network.route import leg_of
from designer.network.stops import fronts_on
from designer.network.topology import Hop, Topology
from designer.units import km_text

Path = tuple[Hop, ...]


class _Progress(NamedTuple):
    listed: int
    """The index in the service's route of the track that the train is on."""
    start: Spot
    """Where its present hop began."""
    spot: Spot
    hops: Path


class Itinerary:
    def __init__(
        self, service: Service, topology: Topology, stations: Mapping[str, Station], place: Place
    ) -> None:
        self._service, self._topology, self._stations, self._place = service, topology, stations, place
        self._failures: list[tuple[tuple[int, int], InputError]] = []
        self._found: set[int] = set()

    def paths(self) -> list[Path]:
        """For each move, from the front's first place to its last. Raises InputError."""
        service, stops = self._service, self._service.stops
        turns = [i for i, stop in enumerate(stops) if stop.reverses or stop.ends]
        ways = []
        for paths in self._onward(self._setting_off(), turns):
            if paths not in ways:
                ways.append(paths)
            if ways[1:]:
                i = next(i for i, one, other in zip(turns, *ways, strict=False) if one != other)
                tracks = [self._topology.where(_end(way[turns.index(i)])).track for way in ways]
                cause = (
                    f"could be on track {tracks[0]!r} or {tracks[1]!r} of route "
                    f"{', '.join(service.route)}; give its track"
                )
                raise refusal((*self._place, "stops", i), cause)
        if not ways:
            problems = list(max(self._failures, key=lambda failure: failure[0])[1].problems)
            # A reversal that is not found looks like a route that does not connect.
            lost = [i for i in turns if i not in self._found and stops[i].reverses]
            raise InputError(
                dict.fromkeys([*problems, *(p for i in lost[:1] for p in self._off_the_route(i).problems)])
            )
        return ways[0]

    def _setting_off(self) -> _Progress:
        service, topology = self._service, self._topology
        track = topology.tracks[service.route[0]]
        entry = track.start if service.direction == "up" else track.end
        # As a train that leaves the track there, so that on a ring it comes before the track and not after.
        spot = topology.spot(track.id, entry, "down" if service.direction == "up" else "up").turned_round()
        if service.stops and service.stops[0].starts:
            for hops, front in self._fronts(0, spot, spot):
                if topology.where(front).track == track.id or not hops:
                    return _Progress(0, front, front, ())
            raise self._off_the_route(0)
        self._not_a_loop(0)
        *earlier, last = reversed_path(self._to_the_open_end(spot.turned_round(), 0, "start behind"))
        return _Progress(0, last.start, spot, tuple(earlier))

    def _onward(self, at: _Progress, turns: list[int]) -> Iterator[list[Path]]:
        """Every way to finish, with `turns` the stops still to come at which the train reverses or ends."""
        route, stops = self._service.route, self._service.stops
        try:
            while True:
                is_last = at.listed + 1 == len(route)
                if turns and (is_last or stops[turns[0]].reverses):
                    ways = list(islice(self._stopping(at, turns, is_last), 2))
                    yield from ways
                    if ways and stops[turns[0]].track:  # no other track can be meant
                        return
                if is_last:
                    break
                place = (*self._place, "route", at.listed + 1)
                hops, spot = way_to(self._topology, at.spot, route[at.listed], route[at.listed + 1], place)
                start = hops[-1].turn.lands if hops and hops[-1].turn else at.start
                at = _Progress(at.listed + 1, start, spot, at.hops + _from(at.start, hops))
            if turns:
                raise self._off_the_route(turns[0])
            self._not_a_loop(at.listed)
            yield [at.hops + _from(at.start, self._to_the_open_end(at.spot, at.listed, "run through"))]
        except InputError as error:
            self._failures.append(((-len(turns), at.listed), error))

    def _stopping(self, at: _Progress, turns: list[int], is_last: bool) -> Iterator[list[Path]]:
        route, stop = self._service.route, self._service.stops[turns[0]]
        for hops, front in self._fronts(turns[0], at.start, at.spot):
            path = (
                at.hops
                + hops
                + (Hop(hops[-1].turn.lands if hops and hops[-1].turn else at.start, front.position, None),)
            )
            if (hops and not is_last) or (len(path) == 1 and path[0].start == front):
                continue
            self._found.add(turns[0])
            if stop.ends:
                yield [path]
            else:
                back, again = (
                    front.turned_round(),
                    route[at.listed + 1 : at.listed + 2] == (route[at.listed],),
                )
                for rest in self._onward(_Progress(at.listed + again, back, back, ()), turns[1:]):
                    yield [path, *rest]
            if self._topology.roads[front.road].is_ring:
                return

    def _fronts(self, index: int, start: Spot, spot: Spot) -> Iterator[tuple[Path, Spot]]:
        """Where a stop could lie straight on from a spot, each with the hops that end before it."""
        stop, hops = self._service.stops[index], Path()
        for hop in self._topology.straight_on(spot):
            if hop.end > hop.start.position:
                pieces = list(leg_of(hop, 0, self._topology).pieces())
                found = fronts_on(stop, pieces, self._stations, (*self._place, "stops", index))
                positions = sorted({position for position, _, _ in found})
                yield from ((hops, hop.start._replace(position=hop.start.position + at)) for at in positions)
                if positions:
                    return
            hops += _from(hop.start if hops else start, [hop])

    def _to_the_open_end(self, spot: Spot, listed: int, what: str) -> list[Hop]:
        hops, place = list(self._topology.straight_on(spot)), (*self._place, "route", listed)
        key = "its last stop ends: true" if what == "run through" else "its first stop starts: true"
        if hops[-1].turn:
            raise refusal(place, f"the service would run round a ring for ever; give {key}")
        if (end := _end(tuple(hops))) in self._topology.buffers:
            where = self._topology.where(end)
            cause = f"the service would {what} the buffer stop at {where} on track {where.track!r}"
            raise refusal(
                place, f"{cause}; give {key}" + ", or a stop reverses: true" * (what == "run through")
            )
        return hops

    def _not_a_loop(self, listed: int) -> None:
        if (loop := self._topology.tracks[self._service.route[listed]]).loop_of:
            raise refusal(
                (*self._place, "route", listed),
                "a route starts and ends on a running track; write "
                f"[{loop.loop_of}, {loop.id}, {loop.loop_of}], "
                "or give a stop in the loop starts or ends",
            )

    def _off_the_route(self, index: int) -> InputError:
        stop, route = self._service.stops[index], self._service.route
        what = km_text(stop.km) if stop.km is not None else f"{stop.platform or stop.station!r}"
        where = (
            f"on its first track, {route[0]!r}"
            if stop.starts
            else f"ahead of the train on its last track, {route[-1]!r}"
        )
        where = "ahead of the train on any track that it lists" if stop.reverses else where
        return refusal((*self._place, "stops", index), f"off the route: the stop at {what} is not {where}")


def reversed_path(hops: list[Hop]) -> list[Hop]:
    """The same track, run the other way."""
    turns = [None, *(hop.turn for hop in hops[:-1])]
    return [
        Hop(
            hop.start._replace(position=hop.end).turned_round(),
            -hop.start.position,
            turn and turn._replace(leaves=turn.lands.turned_round(), lands=turn.leaves.turned_round()),
        )
        for hop, turn in zip(hops, turns, strict=True)
    ][::-1]


def _from(start: Spot, hops: list[Hop]) -> Path:
    """With the first hop begun earlier on its road."""
    return (hops[0]._replace(start=start), *hops[1:]) if hops else ()


def _end(path: Path) -> Spot:
    return path[-1].start._replace(position=path[-1].end)
