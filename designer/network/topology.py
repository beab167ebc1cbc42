"""The track graph: roads, the elements on them, and the turns between them."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from designer.case.fields import DIRECTIONS, Direction, sign_of
from designer.case.line import End, Line, Turnout
from designer.case.references import off_track
from designer.errors import Place, Problem, refusal, refuse_any
from designer.network.elements import Arm, Element, Limit, Spot, Turn
from designer.network.roads import Piece, Road, TrackEnd, Where, heading, opposite, roads_of
from designer.network.scissors import implied_crossings
from designer.units import METRE, km_text, mm_from_km, mm_from_m

_CORE_LIMITS: tuple[Limit, Limit] = ("toe", "join")


class Hop(NamedTuple):
    """Along one road from a spot to a position, and then by a turn on to the next."""

    start: Spot
    end: int
    turn: Turn | None


class _Spelled(NamedTuple):
    """A turnout, whether the case gives it as one or as part of a loop or a crossover."""

    row: Turnout
    group: str
    text: str
    place: Place


def _turnouts(line: Line) -> Iterator[_Spelled]:
    def ends(name: str, kind: str, place: Place, hosts: tuple[str, str], row: object) -> Iterator[_Spelled]:
        for end, host, facing in zip(("from", "to"), hosts, DIRECTIONS, strict=True):
            km, fouling_m = getattr(row, f"{end}_km"), getattr(row, "fouling_m", None)
            fields = {"track": host, "km": km, "facing": facing, "branch": name, "branch_end": end}
            turnout = Turnout.model_construct(None, id=f"{name}/{end}", fouling_m=fouling_m, **fields)
            yield _Spelled(turnout, name, f"the turnout of {kind} {name!r} at {km_text(km)}", place)

    for i, loop in enumerate(line.tracks):
        if loop.loop_of is not None:
            yield from ends(loop.id, "loop", ("line", "tracks", i), (loop.loop_of, loop.loop_of), loop)
    for i, link in enumerate(line.crossovers):
        yield from ends(
            link.id, "crossover", ("line", "crossovers", i), (link.from_track, link.to_track), link
        )
    for i, row in enumerate(line.turnouts):
        yield _Spelled(row, row.id, f"turnout {row.id!r} at {km_text(row.km)}", ("line", "turnouts", i))


class Topology:
    """Raises InputError for tracks that cannot be joined as the line says."""

    def __init__(self, line: Line, fouling: int) -> None:
        self.tracks, self._line, self._fouling = line.all_tracks(), line, fouling
        self.places: dict[str, Place] = {
            row.id: ("line", key, i)
            for key in ("tracks", "crossovers")
            for i, row in enumerate(getattr(line, key))
        }
        self._turnouts = list(_turnouts(line))
        self.implied = list(implied_crossings(line, fouling / METRE))
        refuse_any([*self._joined_twice(), *self._off_their_tracks()])
        self._lay(list(roads_of(self.tracks, line.joints)))
        if any(road.is_ring and self.arms[road.id] for road in self.roads.values()):
            self._lay([self._opened(road) for road in self.roads.values()])
        self.buffers = {self._end_of(stop.track, stop.end) for stop in line.buffer_stops}
        """Each as a train that runs into it is heading."""

    def spot(self, track: str, at: int, direction: Direction = "up") -> Spot:
        """From a track's own kilometres. Where a ring closes, it is the end that the train runs into."""
        road, pieces = self.road_of[track], self._pieces[track]
        piece = next((p for p in pieces if p.start <= p.position_of(at) <= p.end), pieces[0])
        spot = Spot.at_coordinate(road.id, heading(piece.sign * sign_of(direction)), piece.position_of(at))
        start, end = road.extent(spot.direction)
        return spot._replace(position=end) if road.is_ring and spot.position == start else spot

    def where(self, spot: Spot) -> Where:
        return self.roads[spot.road].where(spot.at, spot.direction)

    def extents(self, track: str, direction: Direction) -> list[tuple[int, int]]:
        """Along a direction of its road. A track has two where a ring closes on it."""
        return [(p.start, p.end) if direction == "up" else (-p.end, -p.start) for p in self._pieces[track]]

    def turns_ahead(self, spot: Spot) -> Iterator[Turn]:
        turns = self._turns[spot.road, spot.direction]
        first = bisect_left(turns, spot.position, key=lambda turn: turn.leaves.position)
        ahead = map(turns.__getitem__, range(first, len(turns)))
        # A train that has just turned at a double slip cannot turn back in the same place.
        return (t for t in ahead if t.leaves.position > spot.position or t.element not in self._crossings)

    def end_ahead(self, spot: Spot) -> Spot:
        return spot._replace(position=self.roads[spot.road].extent(spot.direction)[1])

    def is_open(self, end: Spot) -> bool:
        """Whether a train that runs into the end of a road leaves the line."""
        return end not in self.buffers and end not in self.onward

    def straight_on(self, spot: Spot) -> Iterator[Hop]:
        """Without turning off, until the track ends or a ring has been run a second time."""
        seen: list[Spot] = []
        while seen.count(end := self.end_ahead(spot)) < 2:
            seen.append(end)
            yield Hop(spot, end.position, turn := self.onward.get(end))
            if turn is None:
                return
            spot = turn.lands

    def _joined_twice(self) -> Iterator[Problem]:
        line, users = self._line, dict[TrackEnd, str]()
        uses: list[tuple[TrackEnd, str, Place]] = [
            ((t.row.branch, t.row.branch_end), t.text, t.place) for t in self._turnouts
        ]
        for i, joint in enumerate(line.joints):
            text = f"the joint of {joint.track!r} and {joint.other!r}"
            place: Place = ("line", "joints", i)
            uses += [((joint.track, joint.end), text, place), ((joint.other, joint.other_end), text, place)]
        for i, stop in enumerate(line.buffer_stops):
            uses.append(((stop.track, stop.end), "a buffer stop", ("line", "buffer_stops", i)))
        for end, text, place in uses:
            if end in users:
                yield Problem(
                    place,
                    f"the {end[1]} end of track {end[0]!r} is joined twice: by {users[end]} and by {text}",
                )
            users.setdefault(end, text)

    def _off_their_tracks(self) -> Iterator[Problem]:
        rows = [(t.text, t.row.track, t.row.km, t.place) for t in self._turnouts]
        for i, row in enumerate(self._line.crossings):
            for name, km in ((row.track, row.km), (row.other, row.other_km)):
                rows.append((f"crossing {row.id!r} at {km_text(km)}", name, km, ("line", "crossings", i)))
            if (row.track, row.km) == (row.other, row.other_km):
                yield Problem(("line", "crossings", i), f"crossing {row.id!r} has the same place twice")
        for text, name, km, place in rows:
            if not (track := self.tracks[name]).start <= mm_from_km(km) <= track.end:
                yield Problem(place, off_track(text, track))

    def _lay(self, roads: list[Road]) -> None:
        self.roads = {road.id: road for road in roads}
        self.road_of = {piece.track.id: road for road in roads for piece in road.pieces}
        self._pieces: dict[str, list[Piece]] = {}
        for piece in (piece for road in roads for piece in road.pieces):
            self._pieces.setdefault(piece.track.id, []).append(piece)
        self.arms: dict[str, list[Arm]] = {road.id: [] for road in roads}
        self.arms_of: dict[Element, tuple[Arm, Arm]] = {}
        self._turns: dict[tuple[str, Direction], list[Turn]] = {
            (r.id, d): [] for r in roads for d in DIRECTIONS
        }
        self.onward: dict[Spot, Turn] = {}
        """The turn that a train must take at the end of a road."""
        for turnout in self._turnouts:
            self._add_turnout(turnout)
        self._crossings: set[Element | None] = set()
        self._add_crossings()
        for road, direction in ((road, d) for road in roads if road.is_ring for d in DIRECTIONS):
            start, end = (Spot(road.id, direction, position) for position in road.extent(direction))
            self.onward[end] = Turn(end, start, None)
        for turn in self.onward.values():
            self._turns[turn.leaves[:2]].append(turn)
        for turns in self._turns.values():
            turns.sort(key=lambda turn: turn.leaves.position)
        for arms in self.arms.values():
            arms.sort(key=lambda arm: arm.core)

    def _end_of(self, track: str, end: End) -> Spot:
        own = self.tracks[track]
        return self.spot(track, own.end, "up") if end == "to" else self.spot(track, own.start, "down")

    def _add(self, first: Arm, second: Arm) -> None:
        self.arms_of[first.element] = first, second
        for arm in (first, second):
            self.arms[arm.road].append(arm)

    def _add_turnout(self, turnout: _Spelled) -> None:
        row = turnout.row
        fouling = self._fouling if row.fouling_m is None else mm_from_m(row.fouling_m)
        element = Element(row.id, turnout.group, turnout.text, turnout.place, fouling, True, row.max_kmh)
        # As a trailing train meets it, so that it stays inside a ring that closes at the toe.
        toe = self.spot(row.track, mm_from_km(row.km), opposite(row.facing)).turned_round()
        branch = self._end_of(row.branch, row.branch_end).turned_round()
        self._add(*(
            Arm(element, spot.road, spot.at, spot.at, spot.at + fouling, limit, "fouling")
            if spot.direction == "up"
            else Arm(element, spot.road, spot.at, spot.at - fouling, spot.at, "fouling", limit)
            for spot, limit in zip((toe, branch), _CORE_LIMITS, strict=True)
        ))  # fmt: skip
        self._turns[toe[:2]].append(Turn(toe, branch, element))
        self.onward[branch.turned_round()] = Turn(branch.turned_round(), toe.turned_round(), element)

    def _add_crossings(self) -> None:
        rows = [(("line", "crossings", i), row) for i, row in enumerate(self._line.crossings)]
        for place, row in rows + [(("line", "crossovers", i), row) for i, row in self.implied]:
            fouling = self._fouling if row.fouling_m is None else mm_from_m(row.fouling_m)
            text = f"crossing {row.id!r} at {km_text(row.km)}"
            element = Element(row.id, row.id, text, place, fouling, row.slip is not None, row.max_kmh)
            self._crossings.add(element)
            one = self.spot(row.track, mm_from_km(row.km), row.facing)
            other = self.spot(row.other, mm_from_km(row.other_km), row.other_direction)
            self._add(*(
                Arm(element, s.road, s.at, s.at - fouling, s.at + fouling, "fouling", "fouling")
                for s in (one, other)
            ))  # fmt: skip
            for leaves, lands in [(one, other), (other, one)][: [None, "single", "double"].index(row.slip)]:
                self._turns[leaves[:2]].append(Turn(leaves, lands, element))
                self._turns[lands.turned_round()[:2]].append(
                    Turn(lands.turned_round(), leaves.turned_round(), element)
                )

    def _opened(self, road: Road) -> Road:
        """A ring closes where its longest gap starts, so that no element or gap lies across that place."""
        if not (road.is_ring and (arms := self.arms[road.id])):
            return road
        lap = road.end - road.start

        def plain_after(at: int) -> int:
            # To each arm's far limit, a whole lap for one that ends here, and back to its near limit.
            return min((arm.high - at - 1) % lap + 1 - (arm.high - arm.low) for arm in arms)

        free, at = max((plain_after(arm.high), arm.high) for arm in arms)
        if free <= 0:
            raise refusal(
                self.places[road.id], f"the ring of track {road.id!r} has no plain track between its elements"
            )
        return road.opened_at(road.start + (at - road.start) % lap)
