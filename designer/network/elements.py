"""Turnouts and crossings, and the turns that trains can take at them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from designer.case.fields import Direction, sign_of
from designer.errors import Place

Limit = Literal["toe", "fouling", "join"]
"""A join is the end of a branch, which lies at the toe on another road."""


class Spot(NamedTuple):
    """A place on a road, heading one way."""

    road: str
    direction: Direction
    position: int
    """Along that direction: the road's coordinate for up, and minus that for down."""

    @classmethod
    def at_coordinate(cls, road: str, direction: Direction, at: int) -> "Spot":
        return cls(road, direction, sign_of(direction) * at)

    @property
    def at(self) -> int:
        return sign_of(self.direction) * self.position

    def turned_round(self) -> "Spot":
        return Spot(self.road, "down" if self.direction == "up" else "up", -self.position)


@dataclass(frozen=True, eq=False)
class Element:
    id: str
    group: str
    """What the case calls it: its own id, or that of its loop or crossover."""
    text: str
    place: Place
    fouling: int
    has_points: bool
    max_kmh: float | None
    """For trains that turn."""

    def __str__(self) -> str:
        return self.text


class Arm(NamedTuple):
    """The part of a road that an element takes, from limit to limit, in the road's coordinate."""

    element: Element
    road: str
    core: int
    """The toe, or a crossing's centre."""
    low: int
    high: int
    low_limit: Limit
    high_limit: Limit

    @property
    def inside(self) -> int:
        """Just off the core, on the side of the fouling point."""
        return self.core + (self.high > self.core) - (self.low < self.core)

    def along(self, direction: Direction) -> tuple[int, int]:
        return (self.low, self.high) if direction == "up" else (-self.high, -self.low)


class Turn(NamedTuple):
    """From one road on to another. With no element, it is where a ring closes."""

    leaves: Spot
    lands: Spot
    element: Element | None
