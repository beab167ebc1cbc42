"""What a trade-off returns."""

from typing import Literal

from pydantic import Field

from designer.blocking.results import Status
from designer.case import Layout
from designer.case.fields import Format, Value
from designer.case.tabular import Tabular

Stage = Literal["front", "prices", "search", "done"]
Ending = Literal["finished", "time_limit", "interrupted"]


class ScenarioHeadway(Value):
    id: str = Field(description="The scenario.")
    required_s: float = Field(description="The required headway.")
    headway_s: float = Field(description="The headway reached.")
    status: Status = Field(description="How it compares.")


class Point(Value):
    """A layout, with what it costs and gives."""

    cost: float = Field(description="Of all boards and counters.")
    boards: int = Field(description="The number of marker boards.")
    axle_counters: int = Field(description="The number of axle counters.")
    worst_margin_s: float | None = Field(description="The least margin of the scenarios that can be met.")
    compliant: bool = Field(description="No scenario is missed.")
    buffer_s: float | None = Field(
        None, description="With for_timetable: the least buffer time between any two trains."
    )
    lower_bound: float = Field(description="No layout that keeps the same targets costs less.")
    optimal: bool = Field(description="The cost is proved least for them.")
    optimal_for: str = Field("", description="Those targets, in words.")
    objective_values: tuple[float, ...] = Field(
        (), description="Of an alternative, in the order of objectives."
    )
    layout: Layout = Field(description="The boards and counters.")
    scenarios: tuple[ScenarioHeadway, ...] = Field(description="In the case's order.")


class Saving(Value):
    """Against the design. A count can be negative where the cheaper layout shares more counters."""

    cost: float = Field(description="The cost saved.")
    boards: int = Field(description="The marker boards saved.")
    axle_counters: int = Field(description="The axle counters saved.")


class Price(Value):
    """What one requirement costs while all the others stand."""

    id: str = Field(description="The scenario.")
    relaxed: Saving = Field(description="If it need only be within its tolerance.")
    dropped: Saving = Field(description="If it is dropped.")


class Progress(Value):
    """How far a trade-off has got."""

    stage: Stage = Field(description="What it is working on.")
    done: int = Field(description="Points, scenarios or generations finished in this stage.")
    total: int | None = Field(None, description="How many there will be, where that is known.")


class TradeOffResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    progress: Progress = Field(description="The stage is done in the final result.")
    ending: Ending | None = Field(None, description="In the final result, why it ended.")
    front: tuple[Point, ...] = Field(
        (), description="The exact front of cost against worst margin, by rising cost."
    )
    thinned: bool = Field(False, description="max_points has left out some points of the front.")
    least_cost_compliant: Point | None = Field(
        None, description="The cheapest layout that misses no scenario, each with its own tolerance."
    )
    cheapest_compliant: int | None = Field(
        None, description="The index of the front's first compliant point."
    )
    knee: int | None = Field(
        None, description="The index in the front beyond which equipment buys much less."
    )
    prices: tuple[Price, ...] = Field((), description="For each scenario.")
    objectives: tuple[str, ...] = Field((), description="Those of the search, all to be minimised.")
    alternatives: tuple[Point, ...] = Field((), description="What the search found, by rising cost.")
    picked: Point | None = Field(None, description="The point that a budget, margin or index picks.")
    unattainable: tuple[str, ...] = Field(
        (), description="Scenarios that no layout meets: not in the margin."
    )
    notes: tuple[str, ...] = Field((), description="What the reader should know of these figures.")

    @property
    def off_the_front(self) -> Point | None:
        """The least-cost compliant point, if no point of the front has its layout."""
        least, first = self.least_cost_compliant, self.cheapest_compliant
        return None if least and first is not None and self.front[first].layout == least.layout else least

    def mark(self, index: int) -> str:
        """What distinguishes a point of the front, if anything."""
        first = "first compliant" if self.off_the_front else "cheapest compliant"
        marks = {first: self.cheapest_compliant, "knee": self.knee}
        return ", ".join(name for name, at in marks.items() if at == index)
