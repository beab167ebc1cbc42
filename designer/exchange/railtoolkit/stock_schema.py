"""A rolling-stock file, which is the same in both versions."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from designer.case.fields import Id, Number, Row, Speed, TableSpeed, Text, rising
from designer.exchange.railtoolkit.schema import Record

Tonnes = Annotated[float, Field(gt=0, le=200_000), Number]
Permille = Annotated[float, Field(ge=0, le=1000), Number]


class EffortRow(Row):
    kmh: TableSpeed
    newtons: Annotated[float, Field(ge=0, le=20_000_000), Number]


class Vehicle(Record):
    id: Id
    name: Text
    vehicle_type: Literal["traction unit", "multiple unit", "passenger", "freight"]
    power_type: Text | None = None
    length: Annotated[float, Field(gt=0, le=10_000), Number]
    mass: Tonnes
    load_limit: Annotated[float, Field(ge=0, le=200_000), Number] = 0
    mass_traction: Tonnes | None = None
    speed_limit: Speed | None = None
    a_braking: Annotated[float, Field(ge=-10, le=10), Number] | None = None
    rotation_mass: Annotated[float, Field(ge=1, le=2), Number] | None = None
    base_resistance: Permille = 0
    rolling_resistance: Permille = 0
    air_resistance: Permille = 0
    tractive_effort: Annotated[tuple[EffortRow, ...], AfterValidator(rising)] | None = None

    @model_validator(mode="after")
    def _can_exist(self) -> Self:
        if self.mass_traction is not None and self.mass_traction > self.mass + self.load_limit:
            raise ValueError(f"mass_traction {self.mass_traction:g} is more than the loaded vehicle weighs")
        if self.powered and self.a_braking == 0:
            raise ValueError("a_braking is 0, so it could not stop")
        return self

    @property
    def powered(self) -> bool:
        return self.vehicle_type in ("traction unit", "multiple unit")


class Formation(Record):
    id: Id
    name: Text
    formation: tuple[Id, ...] = Field(min_length=1)


class StockFile(Record):
    trains: tuple[Formation, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not self.trains and not self.vehicles:
            raise ValueError("needs trains or vehicles")
        return self
