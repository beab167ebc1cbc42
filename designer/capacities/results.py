"""What a capacity study returns."""

from typing import Literal

from pydantic import Field

from designer.case.fields import Direction, Format, Value
from designer.case.rules import FixedBoard
from designer.case.systems import SystemName
from designer.case.tabular import Tabular

Kind = Literal["following", "crossing", "opposing"]
PartKind = Literal["line", "throat", "platform"]


class Where(Value):
    """A block, or under moving block a point."""

    track: str = Field(description="Its track.")
    from_km: float = Field(description="Where the following train's authority ends without it.")
    to_km: float = Field(description="Where that authority ends with it.")


class StretchHeadway(Value):
    """On one unbroken stretch that two routes share."""

    at_km: float = Field(description="Where the stretch starts, and the headway is measured.")
    headway_s: float = Field(description="The least there.")
    critical_block: Where = Field(description="The block that sets it.")
    kind: Kind = Field("following", description="How the two run there.")


class PairHeadway(Value):
    leader: str = Field(description="The first service.")
    follower: str = Field(description="The second service.")
    headway_s: float = Field(description="The least between their entering the line, with no overtaking.")
    critical_block: Where = Field(description="The block that sets it.")
    stretches: tuple[StretchHeadway, ...] = Field((), description="For routes that part: each stretch alone.")
    kind: Kind = Field("following", description="How the two run at the critical block.")


class Bottleneck(Value):
    """Where two successive trains come nearest."""

    leader: str = Field(description="The first train's service, or its recording.")
    follower: str = Field(description="The second train's.")
    leader_at_s: float = Field(description="When the first enters the line.")
    follower_at_s: float = Field(description="When the second does; past the period for one of the next.")
    buffer_s: float = Field(description="Their least buffer time; below zero they conflict.")
    km: float = Field(description="The start of the block concerned.")
    block: Where = Field(description="That block.")
    kind: Literal["following", "crossing", "opposing", "turnround"] = Field(
        "following", description="How the two run there. A turnround's buffer is what it has above its least."
    )


class SectionLoad(Value):
    track: str = Field(description="The track of a detection section of the layout.")
    from_km: float = Field(description="Its lower end.")
    to_km: float = Field(description="Its upper end.")
    blocked_s: float = Field(description="The sum of all trains' blocking times, at its busiest place.")


class PartLoad(Value):
    """A line section, throat or platform track, compressed by itself."""

    name: str = Field(description="The option `part` takes it.")
    kind: PartKind = Field(description="Which of the three it is.")
    trains: int = Field(description="How many trains of the timetable use it.")
    blocked_s: float = Field(description="The sum of their blocking times as given, at its busiest place.")
    min_cycle_s: float = Field(description="The least cycle time, with train order kept.")
    occupancy_percent: float = Field(description="That time, of the period.")
    occupancy_limit_percent: float | None = Field(
        None, description="UIC 406's rate for a line section; for the others, the limit that was given."
    )
    within_limit: bool | None = Field(None, description="The occupancy is at most that limit.")


class TrainPath(Value):
    """A train of the compressed timetable, or a recorded one. The last five lists run side by side."""

    service: str = Field(description="Its service, or its recording.")
    direction: Direction = Field(description="Its direction.")
    at_s: float = Field(description="When it enters the line.")
    dwells_s: tuple[float, ...] = Field(
        description="At each stop; where it is passed, as long as it must wait."
    )
    from_km: tuple[float, ...] = Field((), description="The start of each block, if stairs were asked for.")
    to_km: tuple[float, ...] = Field((), description="The end of each.")
    start_s: tuple[float, ...] = Field((), description="The start of its blocking time.")
    end_s: tuple[float, ...] = Field((), description="The end of its blocking time.")
    tracks: tuple[str, ...] = Field(
        (), description="On a network, the track whose kilometres each block has."
    )


class ServiceTime(Value):
    id: str = Field(description="The service.")
    running_time_s: float = Field(description="Under this system.")


class SystemHeadway(Value):
    id: str = Field(description="A scenario of the case.")
    headway_s: float = Field(description="Under this system.")
    moving_block_s: float | None = Field(
        None, description="When sub-sections are sought, under moving block."
    )


class Subsections(Value):
    """The fewest virtual sub-sections that bring each scenario near to moving block, or run the timetable."""

    within_s: float | None = Field(None, description="How near was asked for.")
    buffer_s: float | None = Field(None, description="For a timetable: the buffer time that was asked for.")
    added: int = Field(description="Boundaries added; one that serves both directions counts once.")
    optimal: bool = Field(description="That number is proved least for these targets.")
    out_of_reach: tuple[str, ...] = Field(
        description="Scenarios that cannot come so near, held to their least."
    )
    boards: tuple[FixedBoard, ...] = Field(
        description="The virtual boards; each boundary is an overlap beyond."
    )


class Variant(Value):
    """One line of a comparison."""

    system: SystemName = Field(description="The signalling system.")
    layout: str = Field("", description="The layout's name, where several are compared.")
    min_cycle_s: float | None = Field(description="The least cycle time.")
    occupancy_percent: float | None = Field(description="That time, of the period.")
    consumption_percent: float | None = Field(description="With the leaflet's additional time.")
    conflicts: int = Field(description="In the timetable as given.")
    scenarios: tuple[SystemHeadway, ...] = Field(description="The case's scenarios.")


class CapacityResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    system: SystemName = Field(description="The signalling system.")
    period_s: float | None = Field(None, description="Of the timetable; the next five figures need one.")
    min_cycle_s: float | None = Field(None, description="The least cycle time, with train order kept.")
    occupancy_percent: float | None = Field(None, description="That time, of the period.")
    occupancy_limit_percent: float | None = Field(
        None, description="UIC 406's rate for this line and period."
    )
    consumption_percent: float | None = Field(None, description="With the additional time; 100 is the limit.")
    within_limit: bool | None = Field(None, description="The consumption is at most 100 %.")
    bottlenecks: tuple[Bottleneck, ...] = Field(
        (), description="Each pair of successive trains, tightest first."
    )
    conflicts: tuple[Bottleneck, ...] = Field((), description="Those whose blocking times overlap.")
    sections: tuple[SectionLoad, ...] = Field((), description="By falling blocking time.")
    trains: tuple[TrainPath, ...] = Field((), description="The compressed timetable, or the recorded trains.")
    headways: tuple[PairHeadway, ...] = Field(
        (), description="Between all services that meet; on a corridor, those of one direction."
    )
    services: tuple[ServiceTime, ...] = Field((), description="Running times.")
    scenarios: tuple[SystemHeadway, ...] = Field((), description="The case's scenarios.")
    subsections: Subsections | None = Field(None, description="If the fewest were asked for.")
    comparison: tuple[Variant, ...] = Field((), description="If asked for.")
    notes: tuple[str, ...] = Field((), description="What the reader should know of these figures.")
    parts: tuple[PartLoad, ...] = Field((), description="By falling occupancy.")
    part: tuple[str, ...] = Field((), description="If only a part was compressed, what it was named by.")

    def variant(self, layout: str = "") -> Variant:
        shared = {key: getattr(self, key) for key in Variant.model_fields.keys() - {"layout", "conflicts"}}
        return Variant(layout=layout, conflicts=len(self.conflicts), **shared)
