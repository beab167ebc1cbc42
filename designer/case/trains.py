"""Trains: traction and braking data."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from designer.case.fields import (
    CorrectionStep,
    Deceleration,
    DecelerationStep,
    Delay,
    FactorStep,
    Id,
    Number,
    OneStep,
    OrNumber,
    Percent,
    Row,
    Speed,
    TableSpeed,
    Text,
    Value,
    rising,
    steps,
)

BrakePosition = Literal["passenger_P", "freight_P", "freight_G"]
ConfidenceLevel = Annotated[int, Field(ge=0, le=9), Number]
Decelerations = Annotated[
    tuple[DecelerationStep, ...], Field(max_length=7), AfterValidator(steps), OneStep, OrNumber
]
Factors = Annotated[tuple[FactorStep, ...], Field(max_length=7), AfterValidator(steps), OneStep, OrNumber]
Corrections = Annotated[
    tuple[CorrectionStep, ...], Field(max_length=5), AfterValidator(steps), OneStep, OrNumber
]
Coefficient = Annotated[float, Field(ge=0, le=1e7), Number]


class SimpleBraking(Value):
    """The train runs on at its speed for a delay, then brakes at one rate."""

    model: Literal["simple"] = Field(description="The braking model.")
    deceleration_ms2: Deceleration = Field(description="On level track.")
    permitted_delay_s: Delay = Field(description="From the permitted curve to the start of braking.")
    indication_delay_s: Delay = Field(description="From the indication curve to the permitted curve.")


class EtcsBraking(Value):
    """What lambda and gamma trains share."""

    service_brake_interface: bool = Field(True, description="ETCS can command the service brake.")
    traction_cut_off_s: Delay = Field(1, description="T_traction_cut_off: the delay in removing traction.")
    traction_cut_off_interface: bool = Field(False, description="ETCS can cut traction.")
    adhesion_independent_brakes: bool = Field(
        False, description="A passenger train has brakes that do not rely on adhesion."
    )
    normal_service_ms2: Decelerations | None = Field(
        None, description="A_brake_normal_service by speed, for the guidance curve."
    )
    kn_plus: Corrections | None = Field(None, description="Kn+ by speed: eases that brake uphill.")
    kn_minus: Corrections | None = Field(None, description="Kn- by speed: strengthens it downhill.")

    @model_validator(mode="after")
    def _kn_has_its_brake(self) -> Self:
        if self.normal_service_ms2 is None and (self.kn_plus or self.kn_minus):
            raise ValueError("kn_plus and kn_minus correct normal_service_ms2, which is missing")
        return self


class LambdaBraking(EtcsBraking):
    """ETCS braking from the brake percentage, by the conversion model."""

    model: Literal["lambda"] = Field(description="The braking model.")
    percentage: Annotated[float, Number] = Field(description="Brake percentage, from 30 to 250.")
    position: BrakePosition = Field(description="Brake position.")


class DryRailFactors(Value):
    m_nvebcl: ConfidenceLevel = Field(description="The confidence level that these factors hold for.")
    kdry: Factors = Field(description="Kdry_rst by speed.")


class GammaBraking(EtcsBraking):
    """ETCS braking from the train's own brake tables."""

    model: Literal["gamma"] = Field(description="The braking model.")
    emergency_ms2: Decelerations = Field(description="A_brake_emergency by speed.")
    service_ms2: Decelerations = Field(description="A_brake_service by speed.")
    emergency_build_up_s: Delay = Field(description="T_brake_emergency.")
    service_build_up_s: Delay = Field(description="T_brake_service.")
    kdry: Factors | None = Field(None, description="Kdry_rst by speed, at the line's confidence level.")
    kdry_by_confidence: tuple[DryRailFactors, ...] = Field(
        (), description="In place of kdry: one set for each confidence level."
    )
    kwet: Factors = Field(description="Kwet_rst by speed.")
    position: BrakePosition = Field("passenger_P", description="Chooses the cap under reduced adhesion.")

    @model_validator(mode="after")
    def _one_kdry(self) -> Self:
        if (self.kdry is None) == (not self.kdry_by_confidence):
            raise ValueError("give either kdry or kdry_by_confidence")
        return self


class AccelerationPoint(Row):
    kmh: TableSpeed = Field(description="Speed.")
    ms2: Annotated[float, Field(ge=0, le=10), Number] = Field(description="Acceleration on level track.")


class EffortPoint(Row):
    kmh: TableSpeed = Field(description="Speed.")
    kn: Annotated[float, Field(ge=0, le=20_000), Number] = Field(description="Tractive effort at the wheel.")


class Resistance(Value):
    """Running resistance a + b V + c V^2, with V in km/h."""

    a_n: Coefficient = Field(description="Constant term.")
    b_n_per_kmh: Coefficient = Field(0, description="Linear term.")
    c_n_per_kmh2: Coefficient = Field(0, description="Quadratic term.")


def _table_or_number(value: Any) -> str:
    return "<table>" if isinstance(value, list | tuple) else "<number>"


Acceleration = Annotated[
    Annotated[float, Field(gt=0, le=10), Number, Tag("<number>")]
    | Annotated[tuple[AccelerationPoint, ...], AfterValidator(rising), Tag("<table>")],
    Discriminator(_table_or_number),
]


class Train(Value):
    id: Id = Field(description="Unique among trains.")
    name: Text = Field("", description="Free text.")
    length_m: Annotated[float, Field(gt=0, le=10_000), Number] = Field(description="Length.")
    max_kmh: Speed = Field(description="Top speed.")
    service_braking_ms2: Deceleration = Field(description="Planned braking, whatever the gradient.")
    braking: SimpleBraking | LambdaBraking | GammaBraking = Field(
        discriminator="model", description="The braking curves that set how much authority the train needs."
    )
    acceleration_ms2: Acceleration | None = Field(
        None, description="On level track: one value, or a table by speed, linear between its rows."
    )
    mass_t: Annotated[float, Field(ge=0.1, le=200_000), Number] | None = Field(
        None, description="Loaded mass; with tractive_effort and resistance, in place of acceleration_ms2."
    )
    rotating_mass_percent: Percent | None = Field(
        None, description="Allowance for rotating mass; also M_rotating_nom of ETCS."
    )
    tractive_effort: Annotated[tuple[EffortPoint, ...], AfterValidator(rising)] | None = Field(
        None, description="By speed: linear between rows, level beyond them."
    )
    resistance: Resistance | None = Field(None, description="Running resistance on level, straight track.")
    reports_integrity: bool = Field(True, description="Under hybrid_l3 it frees virtual sub-sections.")

    @model_validator(mode="after")
    def _one_traction_model(self) -> Self:
        forces = ["mass_t", "tractive_effort", "resistance"]
        if self.acceleration_ms2 is not None:
            if given := [key for key in forces if getattr(self, key) is not None]:
                raise ValueError(f"give acceleration_ms2 or {', '.join(given)}, not both")
        elif missing := [key for key in [*forces, "rotating_mass_percent"] if getattr(self, key) is None]:
            raise ValueError(f"give acceleration_ms2, or else add {', '.join(missing)}")
        return self
