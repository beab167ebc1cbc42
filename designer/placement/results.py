"""What a design returns."""

from typing import Literal

from pydantic import Field

from designer.blocking.results import ScenarioResult
from designer.case import Layout
from designer.case.fields import Format, Value
from designer.case.tabular import Tabular

Method = Literal["exact", "backward"]


class Obstacle(Value):
    """A kept board that prevents compliance."""

    name: str = Field(description="The board.")
    km: float = Field(description="Its position.")
    cause: str = Field(description="The rule that it breaks, or the scenario that it is in the way of.")


class Target(Value):
    """The headway that a design holds a scenario to."""

    id: str = Field(description="The scenario.")
    target_s: float = Field(description="The required headway, or a longer one where that cannot be met.")


class Design(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    method: Method = Field(description="exact, or backward for the plain backward pass.")
    compliant: bool = Field(description="No scenario is missed, and no rule is broken.")
    cost: float = Field(description="Of all boards and counters; a shared counter counts once.")
    lower_bound: float = Field(description="No layout that keeps the same targets and rules costs less.")
    optimal: bool = Field(description="The cost is proved least for the targets.")
    optimal_for: str = Field("", description="The targets that the bound and the proof hold for, in words.")
    targets: tuple[Target, ...] = Field((), description="The same in figures, in the case's order.")
    worst_margin_s: float | None = Field(description="The least margin of the scenarios that can be met.")
    layout: Layout = Field(description="The boards and counters.")
    scenarios: tuple[ScenarioResult, ...] = Field(description="In the case's order.")
    notes: tuple[str, ...] = Field((), description="What the reader should know of these figures.")
    assumptions: tuple[str, ...] = Field((), description="The case's assumptions.")
    obstacles: tuple[Obstacle, ...] = Field(
        (), description="In a redesign, the kept boards that must move or go."
    )
