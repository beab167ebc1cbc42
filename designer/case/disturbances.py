"""The random delays that a robustness study gives the trains."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from designer.case.fields import Id, Number, Share, Value

Family = Literal["exponential", "weibull", "lognormal", "normal", "measured"]
Kind = Literal["entry_delay_s", "dwell_s", "departure_s", "running_percent"]
KINDS: tuple[Kind, ...] = get_args(Kind)

LARGEST = 1_000_000
MOST_VALUES = 1000
"""So that the list fits in one cell of a workbook."""

Amount = Annotated[float, Field(ge=-LARGEST, le=LARGEST), Number]
Size = Annotated[float, Field(gt=0, le=LARGEST), Number]

PARAMETERS: dict[Family, tuple[str, ...]] = {
    "exponential": ("mean",),
    "weibull": ("shape", "scale"),
    "lognormal": ("mean", "sd"),
    "normal": ("mean", "sd"),
    "measured": ("values",),
}


def default_cap(kind: Kind) -> float:
    return 100.0 if kind == "running_percent" else 3600.0


class Distribution(Value):
    """Amounts are in the unit of the key that holds it. A draw below zero counts as zero."""

    distribution: Family = Field(description="The family.")
    mean: Amount | None = Field(None, description="For exponential, lognormal and normal; before the shift.")
    sd: Size | None = Field(None, description="The standard deviation, for lognormal and normal.")
    shape: Annotated[float, Field(ge=0.05, le=100), Number] | None = Field(None, description="For weibull.")
    scale: Size | None = Field(None, description="For weibull.")
    shift: Amount = Field(0.0, description="Added to each draw; the third parameter of weibull.")
    values: tuple[Amount, ...] = Field(
        (), max_length=MOST_VALUES, description="For measured; each is as likely as any other."
    )
    probability: Share = Field(1.0, description="That the disturbance strikes at all.")
    cap: Size | None = Field(None, description="Larger draws are cut to this. Left out, 3600 s or 100 %.")

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        family, needed = self.distribution, PARAMETERS[self.distribution]
        given = [k for k in ("mean", "sd", "shape", "scale", "values") if getattr(self, k) not in (None, ())]
        if foreign := [key for key in given if key not in needed]:
            raise ValueError(f"{family} takes {' and '.join(needed)}, not {' or '.join(foreign)}")
        if missing := [key for key in needed if key not in given]:
            raise ValueError(f"{family} needs {' and '.join(missing)}")
        if family != "normal" and self.mean is not None and self.mean <= 0:
            raise ValueError(f"{family} needs a mean above 0, not {self.mean:g}")
        return self


class Disturbance(Value):
    """For one service, one train or, with neither, all. Of the rows that give a kind, the narrowest holds."""

    service: Id | None = Field(None, description="Holds for this service only.")
    train: Id | None = Field(None, description="Holds for the services of this train only.")
    entry_delay_s: Distribution | None = Field(None, description="Lateness on entering the line.")
    dwell_s: Distribution | None = Field(None, description="Added to each stop's least dwell.")
    departure_s: Distribution | None = Field(None, description="Added after the train is ready to leave.")
    running_percent: Distribution | None = Field(None, description="Extra running time; one draw a train.")

    @property
    def given(self) -> dict[Kind, Distribution]:
        return {kind: found for kind in KINDS if (found := getattr(self, kind))}

    @model_validator(mode="after")
    def _says_what_and_for_whom(self) -> Self:
        if self.service and self.train:
            raise ValueError("give service or train, not both")
        if not self.given:
            raise ValueError(f"needs at least one of {', '.join(KINDS)}")
        return self
