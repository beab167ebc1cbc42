"""Notes on the case itself, whatever the layout."""

from collections.abc import Iterator, Mapping, Sequence

from designer.case import Case
from designer.case.fields import Span
from designer.case.operations import Service
from designer.network.network import Network, zone_text
from designer.network.stops import front_at
from designer.units import METRE, km_text, mm_from_m, mm_text


def input_notes(network: Network) -> Iterator[str]:
    yield from _off_the_line(network.case)
    lengths = {train.id: mm_from_m(train.length_m) for train in network.case.trains}
    services: dict[str, list[str]] = {}
    for service in network.case.services:
        for note in _stop_notes(network, service, lengths[service.train]):
            services.setdefault(note, []).append(repr(service.id))
    for note, ids in services.items():
        yield f"{note} (service{'s' * (len(ids) > 1)} {', '.join(ids)})."


def ignored_zones(case: Case) -> Iterator[str]:
    rules = case.rules.no_stop_zones
    for zone in case.systems.moving_block.no_stop_zones:
        if not any(
            r.start <= zone.start and zone.end <= r.end and r.track in (None, zone.track) for r in rules
        ):
            yield (
                f"Placing and checking boards ignores {zone_text('no-stop', zone)}, which is given only "
                "under systems.moving_block. To keep trains from being held in it, put it in "
                "rules.no_stop_zones (in a workbook, the sheet rules_no_stop_zones)."
            )


def _off_the_line(case: Case) -> Iterator[str]:
    """Notes on rows that lie beside no track. They may be left from a longer line, or be metres for km."""
    line = case.line
    start, end = min(track.start for track in line.tracks), max(track.end for track in line.tracks)
    tables: Mapping[str, Sequence[Span]] = {
        "line.speed_limits": line.speed_limits,
        "line.gradients": line.gradients,
        "line.curves": line.curves,
        "rules.no_board_zones": case.rules.no_board_zones,
        "rules.no_stop_zones": case.rules.no_stop_zones,
    }
    for key, spans in tables.items():
        if off := [i for i, span in enumerate(spans) if span.end <= start or span.start >= end]:
            first, more = spans[off[0]], f" The same holds for {len(off) - 1} more." if off[1:] else ""
            yield (
                f"{key}[{off[0]}], from {km_text(first.from_km)} to {km_text(first.to_km)}, lies off the "
                f"line and has no effect.{more}"
            )


def _stop_notes(network: Network, service: Service, length: int) -> Iterator[str]:
    route = network.routes[service.id]
    if not service.stops:
        return
    platforms = [
        (station, start, end)
        for station in network.stations.values()
        for platform in station.platforms
        for start, end in route.pieces(platform, platform.track)
    ]
    for stop in service.stops:
        front, named = front_at(stop, route, network.stations)
        tail, where = front - length, f"At its stop at {mm_text(route.sign * front)}, train {service.train!r}"
        beside = [(min(end, front) - max(start, tail), at) for at, start, end in platforms]
        along, station = max(beside, key=lambda row: row[0], default=(0, None))
        if along <= 0 and named and network.stations[named].platforms:
            yield f"{where} stands at none of the platforms of {network.stations[named].name or named}"
        elif station and 0 < along < length:
            yield (
                f"{where} stands with {(length - along) / METRE:g} m of its {length / METRE:g} m off the "
                f"platform of {station.name or station.id}"
            )
        for zone in network.case.rules.no_stop_zones:
            if any(start < front and end > tail for start, end in route.pieces(zone, zone.track)):
                yield f"{where} stands in {zone_text('no-stop', zone)}"
