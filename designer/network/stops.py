"""Where a stop can put the front of its train."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from designer.case.line import Platform, Station, Track
from designer.case.operations import Stop
from designer.errors import Place, refusal, unknown
from designer.network.roads import Piece
from designer.units import mm_from_km


class Halt(NamedTuple):
    """A scheduled stop on a route."""

    position: int
    dwell_s: float
    station: str | None
    spare_s: float = 0.0
    """What can be cut from the dwell."""
    stop: Stop | None = None
    """Its row of the case."""


def holds_on(station: Station, track: Track) -> bool:
    """Whether the station's km means a place on the track."""
    return track.id == station.track if station.track else track.chainage == station.chainage


def fronts_on(
    stop: Stop, pieces: Iterable[Piece], stations: Mapping[str, Station], place: Place
) -> Iterator[tuple[int, Piece, str | None]]:
    """Each position that the stop could mean, with its piece of track and the station that it names."""
    platforms = _platforms(stop, stations, (*place, "platform")) if stop.platform else []
    station = stations[stop.station] if stop.station and not platforms else None
    for piece in (piece for piece in pieces if stop.track in (None, piece.track.id)):
        if platforms:
            # A platform that is longer than its track ends with it.
            places = [(piece.cut(p.start, p.end), s.id) for s, p in platforms if p.track == piece.track.id]
            yield from ((end, piece, name) for (start, end), name in places if start < end)
        elif station is None or holds_on(station, piece.track):
            position = piece.position_of(mm_from_km(station.km if station else stop.km or 0.0))
            if piece.start <= position <= piece.end:
                yield position, piece, stop.station


def _platforms(stop: Stop, stations: Mapping[str, Station], place: Place) -> list[tuple[Station, Platform]]:
    name = str(stop.platform)
    rows = [
        (s, p) for s in ([stations[stop.station]] if stop.station else stations.values()) for p in s.platforms
    ]
    named = [(s, p) for s, p in rows if name == p.name] or [
        (s, p) for s, p in rows if name.casefold() in ((p.name or "").casefold(), p.track.casefold())
    ]
    if not named:
        raise refusal(place, unknown("platform", name, dict.fromkeys(p.name or p.track for _, p in rows)))
    return named
