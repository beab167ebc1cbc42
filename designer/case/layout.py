"""A layout: marker boards and axle counters."""

from pydantic import Field

from designer.case.fields import Direction, Format, Id, Km, Metres, Text, Value
from designer.case.tabular import Tabular


class Board(Value):
    name: Text | None = Field(None, description="Unique in the layout.")
    track: Id = Field(description="Its track.")
    direction: Direction = Field(description="The direction of the trains that it faces.")
    km: Km = Field(description="Position.")
    fixed: bool | None = Field(None, description="In results: it was fixed before the search.")
    reason: Text | None = Field(None, description="In results: the scenario or rule that calls for it.")
    min_km: Km | None = Field(None, description="In results: how far down it can move while the others stay.")
    max_km: Km | None = Field(None, description="In results: how far up it can move while the others stay.")
    overlap_m: Metres | None = Field(None, description="To its supervised location; left out, the rule's.")


class AxleCounter(Value):
    name: Text | None = Field(None, description="Unique in the layout.")
    track: Id = Field(description="Its track.")
    km: Km = Field(description="Position.")


class Layout(Tabular):
    format: Format = Field(1, description="Version of the layout format.")
    boards: tuple[Board, ...] = Field(description="Marker boards.")
    axle_counters: tuple[AxleCounter, ...] | None = Field(
        None, description="Left out, the fixed counters and one for each board are assumed."
    )
    credit: Text | None = Field(None, description="What the licence of the line's data asks to be shown.")


class NamedLayout(Value):
    """A layout to compare with."""

    name: Text = Field(description="What it is called in the comparison.")
    layout: Layout = Field(description="Its equipment.")
