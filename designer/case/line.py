"""The line: tracks and how they are joined, speed limits, gradients, curves and stations."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from designer.case.fields import Direction, Fouling, Id, Km, Located, Number, Span, Speed, Text, Value

End = Literal["from", "to"]


class Track(Span):
    """Each end is an open end of the line, unless it is joined to something or has a buffer stop."""

    id: Id = Field(description="Unique among tracks and crossovers.")
    loop_of: Id | None = Field(None, description="For a loop, the track that it leaves and rejoins.")
    max_kmh: Speed | None = Field(None, description="Speed limit from end to end; a loop needs one.")
    chainage: Id | None = Field(None, description="Its kilometre system; left out, the default one.")

    @model_validator(mode="after")
    def _loop_has_speed(self) -> Self:
        if self.loop_of is not None and self.max_kmh is None:
            raise ValueError("a loop needs max_kmh")
        return self

    @classmethod
    def standing_for(cls, chainage: str | None) -> "Track":
        """One with no id, for any track of a kilometre system."""
        return cls.model_construct(id="", from_km=0, to_km=0, chainage=chainage)


class Turnout(Value):
    id: Id = Field(description="Unique among turnouts, crossovers and crossings.")
    track: Id = Field(description="The track that runs straight through it.")
    km: Km = Field(description="Its toe, on that track.")
    facing: Direction = Field(description="A train running this way can turn on to the branch.")
    branch: Id = Field(description="The track that turns off.")
    branch_end: End = Field(description="The end of the branch that lies at the toe.")
    max_kmh: Speed | None = Field(None, description="On the branch, from the toe to the fouling point.")
    fouling_m: Fouling | None = Field(
        None, description="From the toe to the fouling points; left out, the rule's."
    )


class Crossover(Value):
    """Short for a track and two turnouts. A train running up goes from from_track to to_track."""

    id: Id = Field(description="Also the id of its track.")
    from_track: Id = Field(description="The track at its lower end.")
    from_km: Km = Field(description="The toe on that track.")
    to_track: Id = Field(description="The track at its upper end.")
    to_km: Km = Field(description="The toe on that track.")
    max_kmh: Speed | None = Field(None, description="From toe to toe.")
    fouling_m: Fouling | None = Field(None, description="Of both its turnouts; left out, the rule's.")

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if round(self.to_km - self.from_km, 6) <= 0:
            raise ValueError(
                f"from_km {self.from_km:g} must be below to_km {self.to_km:g}; from_track is the track "
                "that a train running up leaves"
            )
        return self


class Crossing(Value):
    """A diamond, or with `slip` one at which trains can also turn."""

    id: Id = Field(description="Unique among turnouts, crossovers and crossings.")
    track: Id = Field(description="One of its tracks.")
    km: Km = Field(description="Its centre, on that track.")
    other: Id = Field(description="The other track.")
    other_km: Km = Field(description="Its centre, on the other track.")
    fouling_m: Fouling | None = Field(
        None, description="From the centre to the fouling points; left out, the rule's."
    )
    slip: Literal["single", "double"] | None = Field(
        None, description="single joins track to other; double also joins other to track."
    )
    facing: Direction = Field("up", description="For a slip: a train running this way on track can turn.")
    other_direction: Direction = Field("up", description="For a slip: the way that it then runs on other.")
    max_kmh: Speed | None = Field(None, description="For a slip: on its curves, between the fouling points.")

    @model_validator(mode="after")
    def _only_a_slip_turns(self) -> Self:
        if self.slip is None and (self.max_kmh or "down" in (self.facing, self.other_direction)):
            raise ValueError(
                "facing, other_direction and max_kmh are for a slip; give slip: single or double"
            )
        return self


class Joint(Value):
    """Two tracks end to end. The kilometres may jump or turn round there."""

    track: Id = Field(description="One of the tracks.")
    end: End = Field(description="Its end.")
    other: Id = Field(description="The other track.")
    other_end: End = Field(description="The other track's end.")


class BufferStop(Value):
    track: Id = Field(description="Its track.")
    end: End = Field(description="The end at which it stands.")


class SpeedLimit(Located):
    """Where limits overlap, the lowest holds."""

    kmh: Speed = Field(description="The limit.")
    direction: Direction | None = Field(None, description="Holds in this direction only.")


class Gradient(Located):
    permille: Annotated[float, Field(ge=-200, le=200), Number] = Field(
        description="Positive uphill going up."
    )


class Curve(Located):
    radius_m: Annotated[float, Field(ge=50), Number] = Field(description="Radius, without a sign.")


class Platform(Span):
    track: Id = Field(description="The track beside it.")
    name: Id | None = Field(None, description="What stops call it; left out, they call it by its track.")


class Station(Value):
    id: Id = Field(description="The abbreviation used in equipment names.")
    name: Text = Field("", description="Full name.")
    km: Km = Field(description="Position; the front of a train that stops at the station stands here.")
    platforms: tuple[Platform, ...] = Field((), description="No board is placed inside a platform.")
    track: Id | None = Field(None, description="Its km lies on this track only.")
    chainage: Id | None = Field(
        None, description="The kilometre system of its km; left out, the default one."
    )


class Line(Value):
    tracks: tuple[Track, ...] = Field(min_length=1, description="Tracks, passing loops included.")
    speed_limits: tuple[SpeedLimit, ...] = Field(min_length=1, description="A gap is an error.")
    gradients: tuple[Gradient, ...] = Field((), description="A gap is level.")
    curves: tuple[Curve, ...] = Field((), description="A gap is straight.")
    stations: tuple[Station, ...] = Field((), description="Stations and halts.")
    turnouts: tuple[Turnout, ...] = Field((), description="Where a branch leaves a track.")
    crossovers: tuple[Crossover, ...] = Field((), description="Links between two tracks.")
    crossings: tuple[Crossing, ...] = Field((), description="Diamonds and slips.")
    joints: tuple[Joint, ...] = Field((), description="Tracks end to end, and chainage breaks.")
    buffer_stops: tuple[BufferStop, ...] = Field((), description="Track ends that no train can pass.")

    def all_tracks(self) -> dict[str, Track]:
        """With a track for each crossover.

        A loop or a crossover takes the chainage of the track it leaves.
        """
        tracks = {track.id: track for track in self.tracks}
        for link in self.crossovers:
            fields = link.model_dump(include={"id", "from_km", "to_km", "max_kmh"})
            tracks.setdefault(link.id, Track.model_construct(**fields))
        leaves = {t.id: t.loop_of for t in self.tracks} | {
            link.id: link.from_track for link in self.crossovers
        }
        for name, track in tracks.items():
            root, seen = track, {name}
            while root.chainage is None and (host := leaves.get(root.id)) in tracks and host not in seen:
                seen.add(str(host))
                root = tracks[str(host)]
            if root.chainage != track.chainage:
                tracks[name] = track.model_copy(update={"chainage": root.chainage})
        return tracks
