"""What a robustness study returns."""

from typing import Literal

from pydantic import Field

from designer.case.fields import Format, Value
from designer.case.systems import SystemName
from designer.case.tabular import Tabular

Policy = Literal["timetable", "first_come", "optimised"]


class Measure(Value):
    """An estimate with its 95 % confidence interval, which a single run cannot give."""

    name: str = Field(description="What is measured; its unit ends the name.")
    value: float = Field(description="The estimate.")
    low: float | None = Field(description="The interval's lower end.")
    high: float | None = Field(description="Its upper end.")


class ServiceDelay(Value):
    id: str = Field(description="A service of the timetable.")
    mean_delay_s: float = Field(description="Of its trains at the exit.")


class CurvePoint(Value):
    """The compressed timetable with a buffer between all trains, and a supplement on all running times."""

    buffer_s: float = Field(description="The least buffer time.")
    supplement_percent: float = Field(description="Of every service.")
    period_s: float = Field(description="The cycle time that this gives.")
    trains_per_hour: float = Field(description="At that cycle time.")
    punctuality: Measure = Field(description="The percentage of arrivals within the threshold.")
    mean_delay_s: float = Field(description="At the exit.")
    index_f: float = Field(description="Medeossi's reliability index.")


class RunProgress(Value):
    """How far a robustness study has got."""

    stage: Literal["runs", "curve", "done"] = Field(description="What it is working on.")
    done: int = Field(description="Runs finished in this stage.")
    total: int = Field(description="How many there will be.")


class SimulateResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    progress: RunProgress = Field(description="The stage is done in the final result.")
    system: SystemName = Field(description="The signalling system.")
    policy: Policy = Field(description="How trains were dispatched.")
    runs: int = Field(description="The runs that the figures rest on.")
    mean_delay_s: float = Field(description="Of all trains at the exit.")
    unplanned_stops: float = Field(description="In one period of the timetable, on average.")
    level_of_service: str = Field(description="Medeossi's letter for the index F.")
    measures: tuple[Measure, ...] = Field(description="Every measure with its confidence interval.")
    services: tuple[ServiceDelay, ...] = Field(description="By service.")
    cut_short: int = Field(
        description="Runs in which the optimiser reached its limit, so its choice is not proved."
    )
    curve: tuple[CurvePoint, ...] = Field((), description="The capacity-reliability curve, if asked for.")
    best: CurvePoint | None = Field(None, description="Its point with the most trains that holds the target.")
    notes: tuple[str, ...] = Field((), description="What the reader should know of these figures.")

    def measure(self, name: str) -> Measure:
        return next(measure for measure in self.measures if measure.name == name)
