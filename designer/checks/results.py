"""What a check returns."""

from typing import Literal

from pydantic import Field

from designer.blocking.results import ScenarioResult
from designer.case.fields import Format, Value
from designer.case.layout import Layout
from designer.case.tabular import Tabular
from designer.placement.results import Design
from designer.timetabling.results import TimetableFit

CheckName = Literal["headway", "rule", "cascade", "movement_authority"]
MOVED_BOARD = "moved_board"
"""The subject of the finding that stands for all that follows from a counter left behind."""


class Finding(Value):
    """One way in which a layout fails."""

    check: CheckName = Field(description="The check that fails.")
    subject: str = Field(description="The scenario, or the name of the rule.")
    message: str = Field(description="What is wrong, with its figures.")
    remedy: str = Field(description="What would put it right.")
    track: str = Field(description="The track concerned.")
    km: float = Field(description="The place concerned.")
    measured: float | None = Field(None, description="The figure found: s for a headway, else m.")
    limit: float | None = Field(None, description="The figure allowed, in the same unit.")


class CascadeBoard(Value):
    board: str = Field(description="A board that holds the follower up.")
    km: float = Field(description="Its position.")
    hindered_at_s: float = Field(description="The longest headway tried at which it hinders the follower.")
    brakes_at_s: float | None = Field(
        description="The longest tried at which the follower brakes or waits for it."
    )
    time_lost_s: float | None = Field(description="The follower's loss at brakes_at_s.")


class CascadeRun(Value):
    headway_s: float = Field(description="The headway tried.")
    time_lost_s: float = Field(description="The follower's loss, once it is back at its planned speed.")


class Cascade(Value):
    """A scenario in the simulator, with the follower brought forward second by second."""

    scenario: str = Field(description="The scenario.")
    unhindered: bool = Field(description="The follower is unhindered at the calculated headway.")
    simulated_headway_s: float = Field(description="The least headway at which it is unhindered.")
    boards: tuple[CascadeBoard, ...] = Field(description="In the order in which they come to hinder it.")
    runs: tuple[CascadeRun, ...] = Field(description="By falling headway.")


class Extension(Value):
    """The follower one second before its authority is extended past a board."""

    board: str = Field(description="Its end of authority.")
    km: float = Field(description="The position of that board.")
    time_s: float = Field(description="From the leader passing the measuring point.")
    speed_kmh: float = Field(description="Its speed.")
    authority_m: float = Field(description="From its front to the board.")
    braking_distance_m: float = Field(description="On the scenario's curve, at that speed and acceleration.")
    spare_m: float = Field(description="The authority less the braking distance.")


class AuthorityCheck(Value):
    scenario: str = Field(description="The scenario.")
    headway_s: float = Field(description="The larger of the required and the reached headway.")
    margin_m: float = Field(description="The spare authority that it must keep.")
    passed: bool = Field(description="It keeps that at every extension.")
    extensions: tuple[Extension, ...] = Field(
        description="The first four, and on until the leader pulls away."
    )


class CheckResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    passed: bool = Field(description="There are no findings.")
    scenarios: tuple[ScenarioResult, ...] = Field(description="In the case's order.")
    findings: tuple[Finding, ...] = Field(description="Every failure.")
    cascades: tuple[Cascade, ...] = Field(description="One for each scenario.")
    authority_checks: tuple[AuthorityCheck, ...] = Field(
        description="For C_start, and scenarios with a margin."
    )
    spare_boards: tuple[str, ...] = Field(description="Boards of which any one could be taken out.")
    notes: tuple[str, ...] = Field((), description="What the reader should know of these figures.")
    layout: Layout | None = Field(None, description="With counters_follow: the layout that was checked.")


class DesignResult(Design):
    timetable: TimetableFit | None = Field(None, description="In a design for the timetable, how that fits.")
    verification: CheckResult | None = Field(None, description="Every check on the layout, if asked for.")
