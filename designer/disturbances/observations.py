"""What a fit is given."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from designer.case.disturbances import Amount, Family, Kind
from designer.case.fields import Id, Seconds, Value

FEWEST = 10
"""Observations above zero that a fit needs, for up to four parameters."""

Duration = Annotated[Seconds, Field(ge=1)]


class Observation(Value):
    """One delay, or one running time with the time that it is compared with."""

    service: Id | None = Field(None, description="Each service is fitted apart.")
    train: Id | None = Field(None, description="In place of service: each train is fitted apart.")
    delay_s: Amount | None = Field(None, description="Below zero is early.")
    running_time_s: Duration | None = Field(None, description="In place of delay_s.")
    scheduled_time_s: Duration | None = Field(None, description="What the running time is compared with.")
    least_time_s: Duration | None = Field(None, description="In place of scheduled_time_s.")

    @property
    def amount(self) -> float:
        """The delay in seconds, or the extra running time in percent."""
        if self.running_time_s and (planned := self.scheduled_time_s or self.least_time_s):
            return 100 * (self.running_time_s / planned - 1)
        return self.delay_s or 0.0

    @model_validator(mode="after")
    def _is_one_measurement(self) -> Self:
        if self.service and self.train:
            raise ValueError("give service or train, not both; in a table, start the heading of one with #")
        is_run = self.running_time_s is not None
        planned = (self.scheduled_time_s is not None) + (self.least_time_s is not None)
        if is_run == (self.delay_s is not None) or planned != is_run:
            raise ValueError("needs either delay_s, or running_time_s with scheduled_time_s or least_time_s")
        if is_run and self.amount > 1900:
            raise ValueError("the running time is over 20 times that planned; both should be in seconds")
        return self


class FitOptions(Value):
    observations: tuple[Observation, ...] = Field(
        min_length=1, description="All delays or all running times."
    )
    kind: Kind | None = Field(
        None, description="Left out: entry_delay_s, or running_percent for running times."
    )
    distribution: Family | None = Field(None, description="Left out: the family with the least AIC.")
