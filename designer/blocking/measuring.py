"""The places on two trains' routes between which a scenario's headway is measured."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from designer.blocking.windows import windows_of
from designer.case.fields import Direction
from designer.case.line import Station, Track
from designer.case.operations import Scenario
from designer.errors import Place, refusal
from designer.network.moves import Move
from designer.network.network import Network
from designer.network.roads import Where
from designer.network.route import Passing
from designer.network.stops import holds_on
from designer.units import METRE, km_text, mm_from_km

_NEAR_A_STATION = 1000 * METRE


class Point(NamedTuple):
    """A place on one of a service's moves."""

    move: int
    position: int


def _heading(moves: Sequence[Move], point: Point) -> Direction:
    return moves[point.move].route.where(point.position).direction


class Measure:
    def __init__(
        self,
        scenario: Scenario,
        leaders: Sequence[Move],
        followers: Sequence[Move],
        network: Network,
        place: Place,
    ) -> None:
        self._scenario, self._leaders, self._followers = scenario, leaders, followers
        self._network, self._place = network, place

    def points(self) -> tuple[Point, Point]:
        """The leader's and the follower's. Raises InputError."""
        scenario = self._scenario
        station = self._network.stations[scenario.station] if scenario.station else None
        if scenario.element:
            return self._at_element(scenario.element)
        if station and scenario.case == "reoccupation":
            return self._at_platform(station)
        if station and scenario.case == "opposing":
            return self._meeting_at(station)
        km, track = (station.km, self._track_of(station)) if station else (scenario.at_km, self._at_track)
        if station and not scenario.case.startswith("C") and (platform := self._named_platform(station)):
            km, track = platform.km, self._network.tracks[platform.track]
        if km is None:
            first = Point(0, self._followers[0].halts[0].position if self._followers[0].halts else 0)
            return first, first
        followers = self._passes("follower", km, track)
        if station and scenario.case.startswith("C"):
            follower = followers[-scenario.case.endswith("_end")]
            return follower, follower  # it only picks the turnout
        own = self._followers[followers[0].move].route.piece_at(followers[0].position).track
        return self._matched(self._passes("leader", km, track if track and track.id else own), followers)

    def _matched(self, leaders: list[Point], followers: list[Point]) -> tuple[Point, Point]:
        """A train that reverses can pass a place both ways, and then the case tells which time is meant."""
        scenario, opposing = self._scenario, self._scenario.case == "opposing"
        pairs = [
            (first, second)
            for second in followers
            for first in (leaders[::-1] if opposing else leaders)
            if (_heading(self._leaders, first) != _heading(self._followers, second)) == opposing
        ]
        if not pairs:
            why = f"there they do not run {'opposite ways' if opposing else 'the same way'}"
            raise refusal((*self._place, "case"), f"the trains do not fit case {scenario.case}: {why}")
        return pairs[-scenario.case.endswith("_end")]

    def _meeting_at(self, station: Station) -> tuple[Point, Point]:
        """The leader's arrival and the follower's departure, or else their passing the station's km."""
        sides = []
        for role, moves in (("leader", self._leaders), ("follower", self._followers)):
            stops = list(self._stops_at(station, moves))
            edges = [move.front if role == "leader" else move.last for move in moves]
            own = [stop for stop in stops if stop.position != edges[stop.move]]
            sides.append(own or stops or self._passes(role, station.km, self._track_of(station)))
        return self._matched(*sides)

    def windows(self) -> list[tuple[int, int]]:
        return windows_of(self._scenario, self._followers, self._at_track, self._place)

    @property
    def _at_track(self) -> Track | None:
        return self._network.tracks.get(self._scenario.at_track or "")

    def _track_of(self, station: Station) -> Track:
        named = self._at_track or self._network.tracks.get(station.track or "")
        return named or Track.standing_for(station.chainage)

    def _passes(self, role: str, km: float, track: Track | None) -> list[Point]:
        """On that track if the train runs there, or else on a track beside it."""
        scenario, moves = self._scenario, self._leaders if role == "leader" else self._followers
        found: dict[Point, list[Track]] = {}
        for k, move in enumerate(moves):
            for piece in move.route.pieces:
                position = piece.position_of(mm_from_km(km))
                on_it = max(piece.start, move.front) <= position <= min(piece.end, move.last)
                if on_it and (track is None or piece.track.chainage == track.chainage):
                    found.setdefault(Point(k, position), []).append(piece.track)
        place = (*self._place, "station" if scenario.station else "at_km")
        if not found:
            raise refusal(place, f"{km_text(km)} is off the route of {role} {getattr(scenario, role)!r}")
        points = [point for point, tracks in found.items() if track in tracks] or list(found)
        names = list(dict.fromkeys(found[point][0].id for point in points))
        if track is None and names[1:]:
            raise refusal(
                place, f"{km_text(km)} could be on track {names[0]!r} or {names[1]!r}; give at_track"
            )
        return points

    def _named_platform(self, station: Station) -> Where | None:
        """A station stands for the place where a train that names one of its platforms stops."""
        halts = ((move, halt) for move in (*self._followers, *self._leaders) for halt in move.halts)
        named = (
            m.route.where(h.position)
            for m, h in halts
            if h.station == station.id and h.stop and h.stop.platform
        )
        return next(named, None)

    def _stops_at(self, station: Station, moves: Sequence[Move]) -> Iterator[Point]:
        """Those that name it, stand at one of its platforms, or are near its km with no element between."""
        network, at = self._network, mm_from_km(station.km)
        for k, move in enumerate(moves):
            route = move.route
            platforms = [
                row
                for row in network.platforms.along(route.pieces)
                if network.station_of[id(row.row)] is station
            ]
            for halt in move.halts:
                front, piece = halt.position, route.piece_at(halt.position)
                low, high = sorted((front, piece.position_of(at)))
                near = holds_on(station, piece.track) and high - low <= _NEAR_A_STATION and not halt.station
                if (
                    halt.station == station.id
                    or any(row.start < front and row.end > front - move.length for row in platforms)
                    or (near and not any(low < passing.position < high for passing in route.passings))
                ):
                    yield Point(k, front)

    def _at_platform(self, station: Station) -> tuple[Point, Point]:
        scenario, points = self._scenario, []
        for role, moves, which in (("leader", self._leaders, -1), ("follower", self._followers, 0)):
            if not (stops := list(self._stops_at(station, moves))):
                why = f"{role} {getattr(scenario, role)!r} does not stop at {station.name or station.id}"
                raise refusal((*self._place, "station"), f"the trains do not fit case reoccupation: {why}")
            points.append(stops[which])
        return points[0], points[1]

    def _at_element(self, name: str) -> tuple[Point, Point]:
        """The follower's first toe that both pass, and the leader's last time over it."""

        def over(moves: Sequence[Move]) -> list[tuple[Passing, Point]]:
            return [
                (passing, Point(k, passing.position))
                for k, move in enumerate(moves)
                for passing in move.route.passings
                if passing.element.group == name and move.front <= passing.position <= move.last
            ]

        leaders, followers = (
            {passing.element: point for passing, point in over(self._leaders)},
            over(self._followers),
        )
        for passing, point in followers:
            if passing.element in leaders:
                return leaders[passing.element], point
        absent = [
            f"{role} {getattr(self._scenario, role)!r}"
            for role, own in (("leader", leaders), ("follower", followers))
            if not own
        ]
        why = f"{absent[0]} does not run over it" if absent else "they pass no toe of it in common"
        raise refusal((*self._place, "element"), f"the trains never meet at {name!r}: {why}")
