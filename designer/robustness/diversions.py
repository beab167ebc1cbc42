"""The other loops to which a dispatcher may move a service's overtaking."""

from collections.abc import Iterator

from designer.blocking.railway import Railway
from designer.case import Case
from designer.case.operations import Service, Stop
from designer.dynamics.planning import Planner
from designer.errors import InputError
from designer.network.equipment import Equipment
from designer.network.network import Network
from designer.units import METRE

_SHORT_OF_THE_BOARD = 30 * METRE


def with_diversions(railway: Railway, equipment: Equipment) -> tuple[Case, dict[str, list[str]]]:
    """The case with a further service for each diversion, and their ids by the service that they replace."""
    case, added = railway.case, dict[str, list[str]]()
    services, timetabled = (
        list(case.services),
        {d.service for d in case.timetable.departures} if case.timetable else set(),
    )
    for service in (service for service in case.services if service.id in timetabled):
        for diverted in _diversions(service, railway.network):
            try:
                Planner(Network(case.model_copy(update={"services": (diverted,)}))).runs(equipment)
            except InputError:
                continue  # it cannot start again from that loop
            services.append(diverted)
            added.setdefault(service.id, []).append(diverted.id)
    return case.model_copy(update={"services": tuple(services), "scenarios": ()}), added


def _is_movable(stop: Stop, track: str, network: Network) -> bool:
    if stop.movable is not None:
        return stop.movable
    platforms = (platform for station in network.stations.values() for platform in station.platforms)
    return stop.station is None and all(platform.track != track for platform in platforms)


def _diversions(service: Service, network: Network) -> Iterator[Service]:
    """One stop moved to the nearest loop before it, or after it, in which the train fits."""
    (move,), way = network.moves[service.id], service.direction
    route, length = move.route, move.length
    main, own = route.pieces[0].track.id, [leg for leg in route.pieces if leg.track.loop_of]
    if any(leg.track.loop_of != main for leg in own):
        return
    halts = [halt.position for halt in move.halts]
    for stop in service.stops:
        at = next(halt.position for halt in move.halts if halt.stop == stop)
        leg = next((leg for leg in own if leg.start < at < leg.end), None)
        if (
            leg is None
            or not _is_movable(stop, leg.track.id, network)
            or sum(leg.start < h < leg.end for h in halts) > 1
        ):
            continue
        free = []
        for loop in (track for track in network.tracks.values() if track.loop_of == main):
            start, end = sorted(route.pieces[0].position_of(at) for at in (loop.start, loop.end))
            spare = end - start - 2 * network.fouling - network.overlap - length
            clear = all(other.end <= start or other.start >= end for other in own)
            # It needs the loop's boards, and must not miss a stop on the main track.
            if (
                spare >= 0
                and clear
                and (loop.id, way) in network.used
                and not any(start <= h <= end for h in halts)
            ):
                free.append(
                    (
                        start,
                        loop.id,
                        end - network.fouling - network.overlap - min(spare, _SHORT_OF_THE_BOARD),
                    )
                )
        before, after = sorted(f for f in free if f[0] < at), sorted(f for f in free if f[0] > at)
        for start, name, front in [*before[-1:], *after[:1]]:
            loops = sorted([*((other.start, other.track.id) for other in own if other != leg), (start, name)])
            moved = stop.model_copy(
                update={"km": route.where(front).km, "station": None, "platform": None, "track": None}
            )
            yield service.model_copy(
                update={
                    "id": f"{service.id} \0{leg.track.id} \0{name}",  # no id of a case can hold this
                    "route": (main, *(track for _, loop_id in loops for track in (loop_id, main))),
                    "stops": tuple(moved if other is stop else other for other in service.stops),
                }
            )
