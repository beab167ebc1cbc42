"""The line as a network: turnouts, routes, stops, and the room that the rules leave for boards."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from designer.case import Case, systems
from designer.case.fields import DIRECTIONS, Direction, sign_of
from designer.case.line import Track
from designer.case.operations import Service
from designer.case.references import off_track
from designer.case.rules import NoBoardZone, NoStopZone
from designer.errors import InputError, Place, Problem, refuse_any
from designer.network.equipment import Counter, Equipment, Marker
from designer.network.route import Route, along, route_of
from designer.network.stops import front_at
from designer.units import METRE, Ints, km_text, mm_from_km, mm_from_m, mm_text


@dataclass(frozen=True)
class Turnout:
    """One detection section with three counters: at the toe, and at the fouling point of each leg."""

    main: str
    loop: str
    toe: int
    fouling: int

    @property
    def facing(self) -> Direction:
        """The direction whose trains can turn into the loop here."""
        return "up" if self.fouling > self.toe else "down"

    @property
    def counters(self) -> tuple[Counter, Counter, Counter]:
        return (
            Counter(self.main, self.toe),
            Counter(self.main, self.fouling),
            Counter(self.loop, self.fouling),
        )

    def section(self, direction: Direction) -> tuple[int, int]:
        """Its near and far counter, along a direction."""
        near, far = sorted(sign_of(direction) * at for at in (self.toe, self.fouling))
        return near, far

    def boards(self, direction: Direction, overlap: int) -> list[Marker]:
        """The boards that protect it from trains of a direction."""
        tracks = [self.main] if direction == self.facing else [self.main, self.loop]
        return [Marker.along(track, direction, self.section(direction)[0] - overlap) for track in tracks]

    def __str__(self) -> str:
        return f"the turnout of loop {self.loop!r} at {mm_text(self.toe)}"


class Halt(NamedTuple):
    """A scheduled stop, along the direction of travel."""

    position: int
    dwell_s: float
    station: str | None
    spare_s: float = 0.0
    """What can be cut from the dwell."""


class Barred(NamedTuple):
    """Boards may stand at `start` and `end`, along their direction, but not between."""

    start: int
    end: int
    what: str
    rule: str = "no_board_zone"


Bars = Callable[[str, Direction], Iterable[Barred]]
"""The bars of a track, for boards of a direction."""


def zone_text(kind: str, zone: NoBoardZone | NoStopZone | systems.NoStopZone) -> str:
    name = f"the {kind} zone from {km_text(zone.from_km)} to {km_text(zone.to_km)}"
    return f"{name} ({zone.reason})" if zone.reason else name


class Network:
    def __init__(self, case: Case) -> None:
        rules = case.rules
        self.case = case
        self.tracks = {track.id: track for track in case.line.tracks}
        self.stations = {station.id: station for station in case.line.stations}
        self.overlap, self.fouling = mm_from_m(rules.overlap_m), mm_from_m(rules.fouling_m)
        self.min_block = mm_from_m(rules.min_block_m)
        self.min_section = max(mm_from_m(rules.min_section_m), 1)
        self.max_block = None if rules.max_block_m is None else mm_from_m(rules.max_block_m)
        self.turnouts = [
            Turnout(loop.loop_of, loop.id, toe, toe + inward * self.fouling)
            for loop in case.line.tracks
            if loop.loop_of is not None
            for toe, inward in ((loop.start, 1), (loop.end, -1))
        ]
        self._turnouts_on: dict[str, list[Turnout]] = {name: [] for name in self.tracks}
        for turnout in self.turnouts:
            self._turnouts_on[turnout.main].append(turnout)
            self._turnouts_on[turnout.loop].append(turnout)
        self._turnout_sections: dict[Route, Ints] = {}
        self.routes = {
            service.id: route_of(service, self.tracks, ("services", i, "route"))
            for i, service in enumerate(case.services)
        }
        used = {(leg.track, route.direction) for route in self.routes.values() for leg in route.legs}
        self.used = [(name, way) for name in self.tracks for way in DIRECTIONS if (name, way) in used]
        """The tracks and directions that get boards."""
        self.halts: dict[str, tuple[Halt, ...]] = {}
        refuse_any([*self._track_problems(), *self._limit_gaps(), *self._resolve_stops()])

    def turnouts_on(self, track: str) -> list[Turnout]:
        return self._turnouts_on[track]

    def entry_boards(self, track: str, direction: Direction) -> list[Marker]:
        """For a loop, the board on its main track at which its first block starts."""
        entries = (t for t in self.turnouts_on(track) if t.loop == track and t.facing == direction)
        return [board for turnout in entries for board in turnout.boards(direction, self.overlap)]

    def turnout_sections(self, route: Route) -> Ints:
        """The near and far counter of each turnout that a route runs over, a row each and in order."""
        if route not in self._turnout_sections:
            starts = [leg.start for leg in route.legs]
            sections = set()
            for turnout in self.turnouts:
                after = bisect_right(starts, route.sign * turnout.toe)
                # A route that turns at this toe has two legs that touch it.
                legs = route.legs[max(after - 2, 0) : after]
                if any(leg.track == turnout.main and leg.end >= route.sign * turnout.toe for leg in legs):
                    sections.add(turnout.section(route.direction))
            self._turnout_sections[route] = np.array(sorted(sections), np.int64).reshape(-1, 2)
        return self._turnout_sections[route]

    def turnout_bars(self, track: str, direction: Direction) -> Iterator[Barred]:
        """From each turnout's board to its far counter, where not even a fixed board may stand."""
        for turnout in self.turnouts_on(track):
            near, far = turnout.section(direction)
            start, end = near - self.overlap, far
            if track == turnout.loop:  # the toe itself lies on the main track
                start, end = (start - 1, end) if direction == turnout.facing else (start, end + 1)
            yield Barred(start, end, str(turnout), "turnout_protection")

    def zone_bars(self, track: str, direction: Direction) -> Iterator[Barred]:
        """Platforms and no-board zones."""
        for station in self.case.line.stations:
            for platform in station.platforms:
                if platform.track == track:
                    yield Barred(*along(platform, direction), f"the platform of {station.name or station.id}")
        for zone in self.case.rules.no_board_zones:
            if zone.track in (None, track) and zone.direction in (None, direction):
                yield Barred(*along(zone, direction), zone_text("no-board", zone))

    def holds(self, counter: Counter) -> bool:
        """False for the counter of a board less than an overlap from the end: that is the next line's."""
        return self.tracks[counter.track].start <= counter.at <= self.tracks[counter.track].end

    def own_counters(self, equipment: Equipment) -> frozenset[Counter]:
        """Those that a layout lists and pays for."""
        return frozenset(filter(self.holds, equipment.counters))

    def _track_problems(self) -> Iterator[Problem]:
        for i, track in enumerate(self.case.line.tracks):
            if track.loop_of is None:
                needed, holds = 2 * self.overlap + self.min_section, "a counter an overlap inside each end"
            else:
                needed = 2 * self.fouling + max(self.overlap, self.min_section)
                holds = "its two fouling counters and an exit board between them"
            if track.end - track.start < needed:
                cause = f"track {track.id!r} must be at least {needed / METRE:g} m long to hold {holds}"
                yield Problem(("line", "tracks", i), cause)

    def _limit_gaps(self) -> Iterator[Problem]:
        for name, direction in self.used:
            track = self.tracks[name]
            if track.max_kmh is not None:
                continue
            covered = track.start
            spans = sorted(
                (limit.start, limit.end)
                for limit in self.case.line.speed_limits
                if limit.track in (None, name) and limit.direction in (None, direction)
            )
            for start, end in [*spans, (track.end, track.end)]:
                if (gap_end := min(start, track.end)) > covered:
                    yield Problem(
                        ("line", "speed_limits"),
                        f"there is a gap in the speed limits of track {name!r}, direction {direction}, "
                        f"from {mm_text(covered)} to {mm_text(gap_end)}",
                    )
                covered = max(covered, end)

    def _resolve_stops(self) -> Iterator[Problem]:
        station_at = {mm_from_km(station.km): station.id for station in self.case.line.stations}
        for i, service in enumerate(self.case.services):
            route, halts = self.routes[service.id], {}
            for j, stop in enumerate(service.stops):
                place = ("services", i, "stops", j)
                try:
                    position, station = front_at(stop, route, self.stations, place)
                except InputError as error:
                    yield from error.problems
                    continue
                at = route.sign * position
                if position in halts:
                    yield Problem(place, f"the service already stops at {mm_text(at)}")
                spare_s = 0.0 if stop.min_dwell_s is None else stop.dwell_s - stop.min_dwell_s
                halts[position] = Halt(position, stop.dwell_s, station or station_at.get(at), spare_s)
                track = self.tracks[route.track_at(position)]
                if not route.start <= position <= route.end:
                    yield Problem(place, "off the route: " + off_track(f"the stop at {mm_text(at)}", track))
                elif track.loop_of is not None:
                    yield from self._stands_clear(service, track, position, place)
            self.halts[service.id] = tuple(sorted(halts.values()))

    def _stands_clear(self, service: Service, loop: Track, front: int, place: Place) -> Iterator[Problem]:
        length_m = next(train.length_m for train in self.case.trains if train.id == service.train)
        entry, leaving = along(loop, service.direction)
        fouling, board = entry + self.fouling, leaving - self.fouling - self.overlap
        tail, sign = front - mm_from_m(length_m), sign_of(service.direction)
        if tail < fouling or front > board:
            yield Problem(
                place,
                f"train {service.train!r} ({length_m:g} m) does not fit in loop {loop.id!r}: at its stop it "
                f"stands from {mm_text(sign * tail)} to {mm_text(sign * front)}, but must stand between the "
                f"fouling counter at {mm_text(sign * fouling)} and the exit board at {mm_text(sign * board)}",
            )
