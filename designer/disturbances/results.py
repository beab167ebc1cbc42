"""What a fit gives."""

from pydantic import Field

from designer.case.disturbances import Distribution, Disturbance, Kind
from designer.case.fields import Format, Value
from designer.case.tabular import Tabular


class FittedFamily(Value):
    parameters: Distribution = Field(description="As a case takes them.")
    log_likelihood: float | None = Field(None, description="Of all observations; measured has none.")
    aic: float | None = Field(None, description="Akaike's criterion; the least is best.")
    ks_distance: float = Field(description="The largest gap to the observed distribution function.")


class FittedGroup(Value):
    service: str | None = Field(None, description="If the observations name one.")
    train: str | None = Field(None, description="If the observations name one.")
    observations: int = Field(description="How many there are.")
    late: int = Field(description="How many of them are above zero.")
    fits: tuple[FittedFamily, ...] = Field(description="Best first.")


class FitResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    kind: Kind = Field(description="What was fitted.")
    groups: tuple[FittedGroup, ...] = Field(description="In the order of the observations.")
    disturbances: tuple[Disturbance, ...] = Field(description="Each group's best fit, as rows for a case.")
