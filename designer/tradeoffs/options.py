"""What a trade-off can be asked."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from designer.case.fields import Id, Number
from designer.timetabling.options import ForTimetable
from designer.tradeoffs.objectives import DEFAULT, KNOCK_ON

Index = Annotated[int, Field(ge=0), Number]


class TradeOffOptions(ForTimetable):
    exact_only: bool = Field(False, description="Leave out the many-objective search.")
    objectives: tuple[Id, ...] = Field(DEFAULT, description="What the search minimises.")
    seed: Annotated[Index, Field(lt=2**31)] = Field(0, description="The same seed gives the same result.")
    generations: Annotated[Index, Field(ge=1)] | None = Field(
        None, description="Of the search. Left out: 50, or 5 with knock_on, which simulates each layout."
    )
    population: Annotated[Index, Field(ge=10, le=2000)] = Field(40, description="Layouts in each generation.")
    max_alternatives: Annotated[Index, Field(ge=1)] = Field(60, description="Beyond this they are thinned.")
    max_points: Annotated[Index, Field(ge=3)] | None = Field(
        None, description="Thin the exact front to this many points, which is much quicker on a long line."
    )
    time_limit_s: Annotated[float, Field(gt=0), Number] | None = Field(
        None, description="End after this long, with the best so far."
    )
    budget: Annotated[float, Number] | None = Field(None, description="Pick the best point up to this cost.")
    min_margin_s: Annotated[float, Number] | None = Field(
        None, description="Pick the cheapest point with this worst margin."
    )
    point: Index | None = Field(None, description="Pick this index of the front.")
    alternative: Index | None = Field(None, description="Pick this index of the alternatives.")

    @property
    def effort(self) -> int:
        """The generations to run."""
        return self.generations or (5 if KNOCK_ON in self.objectives else 50)

    @model_validator(mode="after")
    def _one_pick(self) -> Self:
        if (
            sum(pick is not None for pick in (self.budget, self.min_margin_s, self.point, self.alternative))
            > 1
        ):
            raise ValueError("pick by only one of budget, min_margin_s, point and alternative")
        if self.exact_only and self.alternative is not None:
            raise ValueError("exact_only leaves no alternative to pick")
        return self
