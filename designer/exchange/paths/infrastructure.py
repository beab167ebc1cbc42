"""A network as its reader hands it over. Positions are millimetres along a track."""

from dataclasses import dataclass, field
from typing import NamedTuple

from designer.exchange.profile import Range
from designer.files.document import Document


class Port(NamedTuple):
    """A place, and the track on one side of it: 1 is towards rising positions, -1 towards falling ones."""

    track: str
    at: int
    side: int


class Join(NamedTuple):
    """Trains can pass from either port to the other."""

    one: Port
    other: Port
    diverging: bool = False


class Piece(NamedTuple):
    """A signal for trains with a heading of 1 or -1, or a detector, whose heading is 0."""

    name: str
    at: float
    heading: int = 0


class SpeedChange(NamedTuple):
    """It holds from here on for trains of one heading, over joints, until its own profile changes again."""

    at: int
    profile: str
    kmh: float | None
    """None ends the last change, so that the limit before it holds again."""
    only_restricts: bool
    """Its profile has nothing to go back to."""


class Remark(NamedTuple):
    """What the user must be told if a path passes this place, with that heading or with 0 either way."""

    at: int
    heading: int
    text: str
    """With `{}` for the place."""


class Point(NamedTuple):
    """A station or an end of the network. A station lies on each of its tracks."""

    id: str
    places: tuple[tuple[str, int], ...]
    name: str = ""
    code: str = ""


@dataclass
class Track:
    start: int
    end: int
    speeds: dict[int, list[Range]] = field(default_factory=lambda: {1: [], -1: []})
    """In km/h, by heading."""
    speed_changes: dict[int, list[SpeedChange]] = field(default_factory=lambda: {1: [], -1: []})
    """By heading, in the order of travel."""
    slopes: list[Range] = field(default_factory=list)
    radii: list[Range] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


@dataclass
class Infrastructure:
    document: Document
    tracks: dict[str, Track] = field(default_factory=dict)
    joins: list[Join] = field(default_factory=list)
    stations: list[Point] = field(default_factory=list)
    ends: list[Point] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    carries_on: bool = False
    """A gradient or radius is given where it changes, so a track's start has that of the track before."""
