"""Names of boards and counters: type, nearest station and serial."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import TypeVar

from designer.network.equipment import Counter, Equipment, Marker
from designer.network.network import Network
from designer.units import mm_from_km

Piece = TypeVar("Piece", Marker, Counter)
NO_STATION = "Line"


def board_names(
    network: Network, equipment: Equipment, given: Mapping[Marker, str] | None, in_use: Iterable[str] = ()
) -> dict[Marker, str]:
    return _names(network, network.case.rules.board_name, equipment.boards, given or {}, in_use)


def counter_names(
    network: Network, equipment: Equipment, given: Mapping[Counter, str] | None, in_use: Iterable[str] = ()
) -> dict[Counter, str]:
    return _names(network, network.case.rules.counter_name, equipment.counters, given or {}, in_use)


def _names(
    network: Network,
    pattern: str,
    pieces: frozenset[Piece],
    given: Mapping[Piece, str],
    in_use: Iterable[str],
) -> dict[Piece, str]:
    """Serials rise with the kilometre. Each is the lowest that makes the name unique."""
    stations = sorted((mm_from_km(station.km), station.id) for station in network.stations.values())
    names: dict[Piece, str] = {piece: given[piece] for piece in pieces if piece in given}
    taken = {*names.values(), *in_use}
    serials: dict[str, int] = {}
    for piece in sorted(pieces - names.keys(), key=lambda piece: (piece.at, piece)):
        after = bisect_left(stations, (piece.at, ""))
        near = stations[max(after - 1, 0) : after + 1]
        station = min(near, key=lambda station: abs(station[0] - piece.at))[1] if near else NO_STATION
        fields = {"station": station, "track": piece.track, "direction": getattr(piece, "direction", "")}
        series = pattern.format(serial=0, **fields)
        serial = serials.get(series, 0) + 1
        while (name := pattern.format(serial=serial, **fields)) in taken:
            serial += 1
        serials[series], names[piece] = serial, name
        taken.add(name)
    return names
