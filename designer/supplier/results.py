"""The supplier's tables, as the JSON holds them."""

from typing import Literal

from pydantic import Field

from designer.case.case import TitleBlock
from designer.case.fields import Direction, Format, Value
from designer.case.tabular import Tabular
from designer.routing.results import TurnoutLie


class ScheduledBoard(Value):
    name: str = Field(description="As in the layout, or by the case's pattern.")
    track: str = Field(description="Its track.")
    km: float = Field(description="Position.")
    direction: Direction = Field(description="The direction of the trains that it faces.")
    overlap_m: float = Field(description="To its supervised location.")
    wanted_overlap_m: float | None = Field(None, description="If an element or a buffer stop cuts it short.")
    counter: str | None = Field(None, description="The first at or beyond its overlap, before any toe.")
    counter_m: float | None = Field(None, description="From the board to that counter.")
    reason: str | None = Field(None, description="What calls for it, if the layout says.")


class ScheduledCounter(Value):
    name: str = Field(description="As in the layout, or by the case's pattern.")
    track: str = Field(description="Its track.")
    km: float = Field(description="Position.")
    section_below: str | None = Field(None, description="The section toward lower kilometres.")
    section_above: str | None = Field(None, description="The section toward higher kilometres.")
    reference: str | None = Field(None, description="The nearest board, toe or crossing along its track.")
    offset_m: float | None = Field(None, description="From that; positive toward higher kilometres.")


class BaliseDuty(Value):
    board: str = Field(description="The board that the group stands before.")
    distance_m: float = Field(description="From the group to the board, along the track.")
    rule_m: float = Field(description="What the rule asks for; it differs where groups were merged.")
    type: str | None = Field(None, description="The rule's type.")


class BaliseGroup(Value):
    name: str = Field(description="By the case's pattern.")
    track: str = Field(description="Its track.")
    km: float = Field(description="Position.")
    serves: tuple[BaliseDuty, ...] = Field((), description="Empty for a group that fills a gap.")
    inside: tuple[str, ...] = Field((), description="The turnouts and crossings within whose limits it lies.")


class DetectionSection(Value):
    name: str = Field(description="As on the scheme plan.")
    tracks: tuple[str, ...] = Field((), description="Those that it covers a part of.")
    length_m: float = Field(description="All of its track together.")
    counters: tuple[str, ...] = Field((), description="Those that bound it.")
    ends: tuple[str, ...] = Field((), description="The buffer stops and open ends that bound it.")
    turnouts: tuple[str, ...] = Field((), description="Slips included.")
    crossings: tuple[str, ...] = Field((), description="Diamonds with no points.")


class ScheduledRoute(Value):
    id: str = Field(description="As in the route table.")
    from_board: str = Field(description="The board at which it starts.")
    to: str = Field(description="The board or the buffer stop at which it ends.")
    length_m: float = Field(description="From the one to the other.")
    turnouts: tuple[TurnoutLie, ...] = Field((), description="In the order of travel.")
    sections: tuple[str, ...] = Field((), description="The detection sections that it takes, in order.")
    overlap_m: float = Field(description="Beyond its end; 0 at a buffer stop.")
    overlap_sections: tuple[str, ...] = Field((), description="The sections that the overlap lies in.")
    conflicts_with: tuple[str, ...] = Field((), description="The routes that share a section with it.")


Listed = Literal["all", "signalled", "none"]
Kind = Literal["marker_board", "axle_counter", "balise_group"]
Happening = Literal["new", "removed", "moved", "renamed", "overlap"]


class EquipmentChange(Value):
    kind: Kind = Field(description="Of the equipment.")
    change: Happening = Field(description="The first that applies; the fields show any other.")
    name: str | None = Field(None, description="In this layout.")
    track: str | None = Field(None, description="In this layout.")
    km: float | None = Field(None, description="In this layout.")
    direction: Direction | None = Field(None, description="Of a board.")
    old_name: str | None = Field(None, description="In the other layout.")
    old_track: str | None = Field(None, description="In the other layout.")
    old_km: float | None = Field(None, description="In the other layout.")
    moved_m: float | None = Field(None, description="Along the track; positive toward higher kilometres.")
    overlap_m: float | None = Field(None, description="Of a board whose overlap has changed.")
    old_overlap_m: float | None = Field(None, description="In the other layout.")


class SchedulesResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    title_block: TitleBlock = Field(default_factory=TitleBlock, description="The case's.")
    boards: tuple[ScheduledBoard, ...] = Field((), description="By track, direction and kilometre.")
    axle_counters: tuple[ScheduledCounter, ...] = Field((), description="By track and kilometre.")
    balise_groups: tuple[BaliseGroup, ...] = Field((), description="Empty if the case has no rule for them.")
    sections: tuple[DetectionSection, ...] = Field((), description="Detection sections.")
    routes: tuple[ScheduledRoute, ...] = Field((), description="In the order of the boards.")
    routes_listed: Listed = Field("all", description="Fewer where they are too many; a note then says why.")
    compared: bool = Field(False, description="Another layout was given to compare with.")
    changes: tuple[EquipmentChange, ...] = Field((), description="From that layout to this one.")
    notes: tuple[str, ...] = Field((), description="What was assumed, and what is left out.")
    credit: str | None = Field(None, description="What the licence of the line's data asks to be shown.")
