"""Where a stop puts the front of its train."""

from collections.abc import Mapping

from designer.case.line import Platform, Station
from designer.case.operations import Stop
from designer.errors import Place, refusal, unknown
from designer.network.route import Route, along
from designer.units import mm_from_km


def front_at(
    stop: Stop, route: Route, stations: Mapping[str, Station], place: Place = ()
) -> tuple[int, str | None]:
    """The position along the route, and the station that the stop names."""
    if stop.platform is None:
        km = stations[str(stop.station)].km if stop.km is None else stop.km
        return route.sign * mm_from_km(km), stop.station
    station, platform = _platform(stop.platform, stop.station, route, stations, (*place, "platform"))
    return along(platform, route.direction)[1], station.id


def _platform(
    name: str, station: str | None, route: Route, stations: Mapping[str, Station], place: Place
) -> tuple[Station, Platform]:
    rows = [(s, p) for s in ([stations[station]] if station else stations.values()) for p in s.platforms]
    named = [(s, p) for s, p in rows if name == p.name] or [
        (s, p) for s, p in rows if name.casefold() in ((p.name or "").casefold(), p.track.casefold())
    ]
    if not named:
        raise refusal(place, unknown("platform", name, dict.fromkeys(p.name or p.track for _, p in rows)))
    passed = [(s, p) for s, p in named if route.pieces(p, p.track)]
    if not passed:
        raise refusal(
            place,
            f"platform {name!r} is on track {named[0][1].track!r}, beside which this route does not run",
        )
    if len(passed) > 1:
        where = ", ".join(dict.fromkeys(s.id for s, _ in passed[:12]))
        raise refusal(
            place,
            f"{len(passed)} platforms on the route answer to {name!r}, at {where}; give the stop its "
            "station, and each platform of a station its own name",
        )
    return passed[0]
