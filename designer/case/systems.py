"""The parameters of each signalling system that capacity and robustness studies can compare."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from designer.case.fields import Delay, Id, Metres, Row, Span, Speed, Text, Value, rising

SystemName = Literal["etcs_l2", "three_aspect", "ns54", "moving_block", "hybrid_l3"]


class SystemTimes(Value):
    """Level 2, and what the other systems share with it."""

    route_setting_s: Delay | None = Field(None, description="Left out, that of signalling.")
    route_setting_points_s: Delay | None = Field(None, description="Left out, that of signalling.")
    release_s: Delay | None = Field(None, description="Left out, that of signalling.")
    reaction_s: Delay = Field(0.0, description="The driver's sight and reaction time.")
    departure_s: Delay = Field(
        0.0, description="From getting authority to moving off, in place of reaction_s."
    )


class Lineside(SystemTimes):
    """Signals stand where the layout's boards do. The defaults are those of Goverde et al. (2013)."""

    route_setting_s: Delay | None = Field(0.0, description="For an automatic block signal.")
    route_setting_points_s: Delay | None = Field(12.0, description="For a block that holds a turnout.")
    release_s: Delay | None = Field(2.0, description="From the tail passing a counter.")
    reaction_s: Delay = Field(9.0, description="The driver's sight and reaction time.")


class SpeedStep(Row):
    kmh: Speed = Field(description="A speed that ATB supervises.")
    braking_m: Metres = Field(
        description="The block length needed to stop from it, reaction margin included."
    )


PUBLISHED_BLOCKS_M: dict[float, int] = {40: 400, 80: 918, 130: 1181}
"""NS'54's block lengths by km/h, from Goverde et al. (2013), section 2.1."""
_ASSUMED_BLOCKS_M: dict[float, int] = {60: 589, 140: 1357}
"""Braking distances of 500 and 1,150 m, plus the longer of the published margins: 5.3 s of running."""
ATB_STEPS = tuple(
    SpeedStep(kmh=kmh, braking_m=metres)
    for kmh, metres in sorted((PUBLISHED_BLOCKS_M | _ASSUMED_BLOCKS_M).items())
)


class Ns54(Lineside):
    speed_steps: Annotated[tuple[SpeedStep, ...], Field(max_length=20), AfterValidator(rising)] = Field(
        ATB_STEPS, description="The first is the speed after a yellow, and the last the highest allowed."
    )


class NoStopZone(Span):
    """A train gets authority through all of it or none of it."""

    reason: Text = Field("", description="Free text.")
    track: Id | None = Field(None, description="Holds on this track only.")


class MovingBlock(SystemTimes):
    report_cycle_s: Delay = Field(6.0, description="Between a train's position reports.")
    no_stop_zones: tuple[NoStopZone, ...] = Field(
        (), description="Virtual blocks; hybrid_l3 keeps them whole too."
    )


class HybridL3(SystemTimes):
    report_cycle_s: Delay = Field(6.0, description="Between a train's position reports.")
    subsection_m: Annotated[Metres, Field(ge=10)] = Field(
        200.0, description="Blocks are divided evenly into virtual sub-sections of at most this length."
    )
    min_subsection_m: Annotated[Metres, Field(ge=10)] = Field(
        50.0, description="The shortest sub-section when the fewest are sought."
    )


class Systems(Value):
    etcs_l2: SystemTimes = Field(default_factory=SystemTimes, description="ETCS Level 2.")
    three_aspect: Lineside = Field(default_factory=Lineside, description="Three-aspect lineside signals.")
    ns54: Ns54 = Field(default_factory=Ns54, description="Dutch speed signalling with ATB.")
    moving_block: MovingBlock = Field(default_factory=MovingBlock, description="Moving block.")
    hybrid_l3: HybridL3 = Field(default_factory=HybridL3, description="Hybrid Level 3.")
