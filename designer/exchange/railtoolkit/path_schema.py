"""A running-path file, in its two versions."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from designer.case.fields import Id, Number, Speed, Text
from designer.exchange.railtoolkit.schema import Record, named

Position = Annotated[float, Field(ge=-1e8, le=1e8), Number]
Permille = Annotated[float, Field(ge=-200, le=200), Number]


class SectionRow(Record):
    """Holds from its position to that of the next row."""

    position: Position
    speed: Speed | None = None
    resistance: Permille | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.speed is None and self.resistance is None:
            raise ValueError("needs speed, resistance or both")
        return self


class PointOfInterest(Record):
    position: Position
    label: Text
    measure: Literal["front", "middle", "rear"]


class RunningPath(Record):
    id: Id
    name: Text = ""
    description: Text = ""
    characteristic_sections: tuple[SectionRow, ...]
    points_of_interest: tuple[PointOfInterest, ...] | None = None

    @field_validator("characteristic_sections")
    @classmethod
    def _has_two_ends(cls, rows: tuple[SectionRow, ...]) -> tuple[SectionRow, ...]:
        if len(rows) < 2:
            raise ValueError("needs at least two rows: the last one only marks the end")
        return rows


class PathFile(Record):
    """Version 2024.07."""

    paths: tuple[RunningPath, ...] = Field(min_length=1)


class SectionRow2022(SectionRow):
    speed: Speed
    resistance: Permille

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, row: Any) -> Any:
        return named(row, "position", "speed", "resistance")


class PointOfInterest2022(PointOfInterest):
    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, row: Any) -> Any:
        return named(row, "position", "label", "measure")


class RunningPath2022(RunningPath):
    name: Text = Field()
    characteristic_sections: tuple[SectionRow2022, ...]
    points_of_interest: tuple[PointOfInterest2022, ...] | None = None


class PathFile2022(PathFile):
    paths: tuple[RunningPath2022, ...] = Field(min_length=1)
