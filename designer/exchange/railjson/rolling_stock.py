"""RailJSON rolling stock as a train. Its units are SI."""

from itertools import pairwise
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from designer.case.fields import Id, Text
from designer.case.parsing import parse
from designer.errors import refusal, unknown
from designer.exchange.fields import Loose, Positive, Size
from designer.exchange.imported import ImportedFleet, ImportedTrain, Notes
from designer.exchange.railjson.accounting import left_out
from designer.exchange.wording import newer_version
from designer.files.document import Document
from designer.units import KMH

_FREIGHT = ("FREIGHT_TRAIN", "FAST_FREIGHT_TRAIN", "WORK_TRAIN")
_LEAST_RESISTANCE_N = 1
"""A whole train meets hundreds of newtons, and a kilogram of it hundredths."""


def _kmh(speed: float) -> float:
    return round(speed / KMH, 4)


class _Steps(Loose):
    boundaries: tuple[Positive, ...]
    values: tuple[Positive, ...]

    @model_validator(mode="after")
    def _fit(self) -> Self:
        if len(self.values) != len(self.boundaries) + 1:
            raise ValueError("needs one more value than it has boundaries")
        if any(low >= high for low, high in pairwise(self.boundaries)):
            raise ValueError("its boundaries must rise")
        return self

    def rows(self) -> list[tuple[float, float]]:
        return list(zip([0, *map(_kmh, self.boundaries)], self.values, strict=True))


class _Corrections(_Steps):
    values: tuple[Size, ...]


class _Brakes(Loose):
    gamma_emergency: _Steps
    gamma_service: _Steps
    k_dry: _Steps
    k_wet: _Steps
    gamma_normal_service: _Steps | None = None
    k_n_pos: _Corrections | None = None
    k_n_neg: _Corrections | None = None
    t_traction_cut_off: Size
    t_bs1: Size
    t_bs2: Size
    t_be: Size


class _Curve(Loose):
    speeds: tuple[Size, ...] = Field(min_length=1)
    max_efforts: tuple[Size, ...]

    @model_validator(mode="after")
    def _fit(self) -> Self:
        if len(self.speeds) != len(self.max_efforts):
            raise ValueError(f"has {len(self.speeds)} speeds but {len(self.max_efforts)} max_efforts")
        return self


class _Mode(Loose):
    default_curve: _Curve


class _Efforts(Loose):
    default_mode: Text
    modes: dict[str, _Mode]


class _Davis(Loose):
    A: Size
    B: Size
    C: Size


class _System(Loose):
    brake_params: _Brakes | None = None


class _Gamma(Loose):
    value: Positive


class _Stock(Loose):
    name: Id
    length: Positive
    mass: Positive
    max_speed: Positive
    inertia_coefficient: Positive
    const_gamma: Positive | None = None
    gamma: _Gamma | None = None
    """In place of const_gamma, in older files."""
    primary_category: Text = ""
    rolling_resistance: _Davis
    effort_curves: _Efforts
    etcs_brake_params: _Brakes | None = None
    supported_signaling_systems: tuple[_System, ...] = ()
    """Later files hold the ETCS brakes here."""

    @field_validator("supported_signaling_systems", mode="before")
    @classmethod
    def _names_hold_nothing(cls, rows: Any) -> Any:
        return [{} if isinstance(row, str) else row for row in rows] if isinstance(rows, list) else rows


def read_train(document: Document) -> ImportedFleet:
    with document.blamed():
        stock = parse(_Stock, document.data)
        mode, modes = stock.effort_curves.default_mode, stock.effort_curves.modes
        if mode not in modes:
            raise refusal(("effort_curves", "default_mode"), unknown("mode", mode, modes))
        if not (braking_ms2 := stock.const_gamma or (stock.gamma and stock.gamma.value)):
            raise refusal(("const_gamma",), "is missing")
    curve, davis = modes[mode].default_curve, stock.rolling_resistance
    given = [*(system.brake_params for system in stock.supported_signaling_systems), stock.etcs_brake_params]
    brakes, passenger = next(filter(None, given), None), stock.primary_category not in _FREIGHT
    per_kilogram = 0 < davis.A + davis.B + davis.C < _LEAST_RESISTANCE_N
    scale = stock.mass if per_kilogram else 1
    train = ImportedTrain(
        id=stock.name,
        name=stock.name,
        source=document.name,
        passenger=passenger,
        length_m=stock.length,
        max_kmh=_kmh(stock.max_speed),
        service_braking_ms2=braking_ms2,
        mass_t=stock.mass / 1000,
        rotating_mass_percent=(stock.inertia_coefficient - 1) * 100,
        tractive_effort=tuple(
            (_kmh(v), n / 1000) for v, n in zip(curve.speeds, curve.max_efforts, strict=True)
        ),
        resistance=(scale * davis.A, scale * davis.B * KMH, scale * davis.C * KMH**2),
        braking=_gamma(brakes) | ({} if passenger else {"position": "freight_P"}) if brakes else None,
    )
    kind = "passenger" if passenger else "freight"
    assumed = [
        f"Train {train.id} is taken to be a {kind} train, on the default curve of mode {mode}.",
        *newer_version("RailJSON", str(document.data.get("railjson_version")), (3, 5)),
    ]
    if per_kilogram:
        assumed.append(
            f"Train {train.id}: its rolling_resistance is so small that it is taken to be per kilogram."
        )
    if brakes:
        assumed.append(
            f"Train {train.id}: k_dry holds at the line's confidence level, and the service brake builds up "
            "in the longer of t_bs1 and t_bs2."
        )
        if brakes.gamma_normal_service:
            assumed.append(
                f"Train {train.id} has a guidance curve, which counts only once you set q_nvguiperm."
            )
    return ImportedFleet(
        (train,), Notes(tuple(assumed), tuple(left_out(stock, document.data, f" of train {train.id}")))
    )


def _gamma(brakes: _Brakes) -> dict[str, Any]:
    guidance = {
        "normal_service_ms2": brakes.gamma_normal_service,
        "kn_plus": brakes.k_n_pos,
        "kn_minus": brakes.k_n_neg,
    }
    return {
        "model": "gamma",
        "emergency_ms2": brakes.gamma_emergency.rows(),
        "service_ms2": brakes.gamma_service.rows(),
        "kdry": brakes.k_dry.rows(),
        "kwet": brakes.k_wet.rows(),
        "emergency_build_up_s": brakes.t_be,
        "service_build_up_s": max(brakes.t_bs1, brakes.t_bs2),
        "traction_cut_off_s": brakes.t_traction_cut_off,
        **{key: steps.rows() for key, steps in guidance.items() if steps and brakes.gamma_normal_service},
    }
