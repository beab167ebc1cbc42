"""Bars: parts of a road on which no board is placed."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from designer.case import systems
from designer.case.fields import Direction, sign_of
from designer.case.rules import NoBoardZone, NoStopZone
from designer.network.network import Network
from designer.network.roads import heading
from designer.units import km_text


class Barred(NamedTuple):
    """Boards may stand at `start` and `end`, along their direction, but not between."""

    start: int
    end: int
    what: str
    rule: str = "no_board_zone"


Bars = Callable[[str, Direction], Iterable[Barred]]
"""The bars of a road, for boards of a direction."""


def zone_text(kind: str, zone: NoBoardZone | NoStopZone | systems.NoStopZone) -> str:
    name = f"the {kind} zone from {km_text(zone.from_km)} to {km_text(zone.to_km)}"
    return f"{name} ({zone.reason})" if zone.reason else name


def element_bars(network: Network, road: str, direction: Direction, overlap: int) -> Iterator[Barred]:
    """Each element, with this much before it: there not even a fixed board may stand."""
    for arm in network.topology.arms[road]:
        near, far = arm.along(direction)
        first, last = (arm.low_limit, arm.high_limit)[:: sign_of(direction)]
        # The toe itself lies on the other road.
        yield Barred(
            near - overlap - (first == "join"), far + (last == "join"), str(arm.element), "turnout_protection"
        )


def zone_bars(network: Network, road: str, direction: Direction) -> Iterator[Barred]:
    """Platforms and no-board zones."""
    pieces, sign = network.roads[road].pieces, sign_of(direction)
    for start, end, platform, _ in network.platforms.along(pieces):
        station = network.station_of[id(platform)]
        start -= (station.id, road, start) in network.platform_joints
        yield Barred(*_along(start, end, sign), f"the platform of {station.name or station.id}")
    for start, end, zone, rising in network.no_board_zones.along(pieces):
        if zone.direction in (None, heading(sign * sign_of(rising))):
            yield Barred(*_along(start, end, sign), zone_text("no-board", zone))


def _along(low: int, high: int, sign: int) -> tuple[int, int]:
    return (low, high) if sign > 0 else (-high, -low)
