"""The line: tracks, speed limits, gradients, curves and stations."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from designer.case.fields import Direction, Id, Km, Number, Span, Speed, Text, Value


class Track(Span):
    """A running track, or a passing loop whose ends are the toes of its two turnouts."""

    id: Id = Field(description="Unique among tracks.")
    loop_of: Id | None = Field(None, description="For a loop, the track that it leaves and rejoins.")
    max_kmh: Speed | None = Field(None, description="Speed limit from end to end; a loop needs one.")

    @model_validator(mode="after")
    def _loop_has_speed(self) -> Self:
        if self.loop_of is not None and self.max_kmh is None:
            raise ValueError("a loop needs max_kmh")
        return self


class SpeedLimit(Span):
    """Where limits overlap, the lowest holds."""

    kmh: Speed = Field(description="The limit.")
    track: Id | None = Field(None, description="Holds on this track only.")
    direction: Direction | None = Field(None, description="Holds in this direction only.")


class Gradient(Span):
    permille: Annotated[float, Field(ge=-200, le=200), Number] = Field(
        description="Positive uphill going up."
    )


class Curve(Span):
    radius_m: Annotated[float, Field(ge=50), Number] = Field(description="Radius, without a sign.")


class Platform(Span):
    track: Id = Field(description="The track beside it.")
    name: Id | None = Field(None, description="What stops call it; left out, they call it by its track.")


class Station(Value):
    id: Id = Field(description="The abbreviation used in equipment names.")
    name: Text = Field("", description="Full name.")
    km: Km = Field(description="Position; the front of a train that stops at the station stands here.")
    platforms: tuple[Platform, ...] = Field((), description="No board is placed inside a platform.")


class Line(Value):
    tracks: tuple[Track, ...] = Field(min_length=1, description="Running tracks and passing loops.")
    speed_limits: tuple[SpeedLimit, ...] = Field(min_length=1, description="A gap is an error.")
    gradients: tuple[Gradient, ...] = Field((), description="A gap is level.")
    curves: tuple[Curve, ...] = Field((), description="A gap is straight.")
    stations: tuple[Station, ...] = Field((), description="Stations and halts.")
