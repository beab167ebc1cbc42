"""Vehicles summed into one train, by the conventions of TrainRuns.jl (doi:10.2495/cr220221)."""

from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from designer.exchange.imported import ImportedTrain
from designer.exchange.railtoolkit.stock_schema import Vehicle
from designer.units import Floats

_G = 9.80665
"""Times tonnes and per mille, it gives newtons."""
_ADHESION = 0.2
_UNIT_ROTATION, _CAR_ROTATION = 1.09, 1.06
_PASSENGER_BRAKING_MS2, _FREIGHT_BRAKING_MS2 = 0.375, 0.225

# The terms of a resistance formula, each as coefficients of 1, V and V^2, with V in km/h.
_CONSTANT = np.array([1, 0, 0])
_LINEAR = np.array([0, 1, 0]) / 100
_STILL_AIR = np.array([0, 0, 1]) / 100**2
_HEAD_WIND = np.array([15**2, 2 * 15, 1]) / 100**2
"""((V + 15) / 100)^2"""


def train_of(id: str, name: str, source: str, vehicles: Sequence[Vehicle]) -> tuple[ImportedTrain, list[str]]:
    """The train, and what had to be assumed for it. One of the vehicles must be powered."""
    cars = list(vehicles)
    unit = cars.pop(next(i for i, vehicle in enumerate(cars) if vehicle.powered))
    passenger = any(vehicle.vehicle_type in ("passenger", "multiple unit") for vehicle in vehicles)
    braking = abs(unit.a_braking or (_PASSENGER_BRAKING_MS2 if passenger else _FREIGHT_BRAKING_MS2))
    rotating = unit.mass * (unit.rotation_mass or _UNIT_ROTATION)
    rotating += sum(car.mass * (car.rotation_mass or _CAR_ROTATION) for car in cars)
    a, b, c = (_unit_resistance(unit) + _car_resistance(cars, passenger)).tolist()
    train = ImportedTrain(
        id=id,
        name=name,
        source=source,
        passenger=passenger,
        length_m=sum(vehicle.length for vehicle in vehicles),
        max_kmh=min((vehicle.speed_limit for vehicle in vehicles if vehicle.speed_limit), default=None),
        service_braking_ms2=braking,
        mass_t=_loaded(vehicles),
        # Weighted by empty mass, though it applies to the loaded train. Rounding must not take it below 0.
        rotating_mass_percent=max(0.0, 100 * (rotating / sum(vehicle.mass for vehicle in vehicles) - 1)),
        tractive_effort=_effort(unit),
        resistance=(a, b, c),
    )
    return train, [f"Train {id}: {gap}." for gap in _gaps(train, unit, cars)]


def _gaps(train: ImportedTrain, unit: Vehicle, cars: Sequence[Vehicle]) -> Iterator[str]:
    vehicles = [unit, *cars]
    if any(car.powered for car in cars):
        yield f"only its first powered vehicle, {unit.id}, pulls; the others count as cars"
    if unit.a_braking is None:
        yield f"no a_braking is given, so planned braking is {train.service_braking_ms2:g} m/s2"
    if unit.tractive_effort is None:
        yield f"no tractive_effort is given, so it is {train.tractive_effort[0][1]:.0f} kN at every speed"
    if unit.mass_traction is None:
        yield f"no mass_traction is given, so every axle of {unit.id} is driven"
    if any(vehicle.rotation_mass is None for vehicle in vehicles):
        yield f"a missing rotation_mass is {_UNIT_ROTATION} for the unit and {_CAR_ROTATION} for a car"
    if any({"base_resistance", "air_resistance"} - vehicle.model_fields_set for vehicle in vehicles):
        yield "a missing base_resistance or air_resistance is 0"


def _loaded(vehicles: Sequence[Vehicle]) -> float:
    return sum(vehicle.mass + vehicle.load_limit for vehicle in vehicles)


def _effort(unit: Vehicle) -> tuple[tuple[float, float], ...]:
    if unit.tractive_effort is None:
        return ((0, _ADHESION * (unit.mass_traction or unit.mass) * _G),)
    return tuple((row.kmh, row.newtons / 1000) for row in unit.tractive_effort)


def _unit_resistance(unit: Vehicle) -> Floats:
    """On its empty mass: its load adds nothing."""
    driven = unit.mass_traction or unit.mass
    axles = unit.base_resistance * driven + unit.rolling_resistance * (unit.mass - driven)
    return np.asarray(_G * (axles * _CONSTANT + unit.air_resistance * unit.mass * _HEAD_WIND))


def _car_resistance(cars: Sequence[Vehicle], passenger: bool) -> Floats:
    """Sauthoff's formula for passenger trains and Strahl's for freight, on plain means over the cars."""
    if not cars:
        return np.zeros(3)
    base = fmean(car.base_resistance for car in cars)
    rolling = fmean(car.rolling_resistance for car in cars)
    air = fmean(car.air_resistance for car in cars)
    moving = rolling * _LINEAR + air * _HEAD_WIND if passenger else air * _STILL_AIR
    return np.asarray(_G * _loaded(cars) * (base * _CONSTANT + moving))
