"""A TTOBench train."""

import numpy as np
from pydantic import Field

from designer.case.parsing import parse
from designer.errors import refusal
from designer.exchange.fields import Loose, Size
from designer.exchange.imported import ImportedFleet, ImportedTrain, Notes
from designer.exchange.ttobench.schema import LENGTH, SPEED, File, factor, unread
from designer.files.document import Document
from designer.units import KMH

_LENGTH_M, _BRAKING_MS2 = 200, 0.5
_EFFORT_ROWS = 30
_FORCE = {"N": 1.0, "kN": 1e3}
_PER_SPEED = [(f"{f}/({v})", newtons, kmh) for f, newtons in _FORCE.items() for v, kmh in SPEED.items()]
_UNITS = {
    "mass": {"kg": 1e-3, "t": 1.0},
    "rho": {"%": 1.0},
    "length": LENGTH,
    "speed": SPEED,
    "force": _FORCE,
    "power": {"W": 1.0, "kW": 1e3, "MW": 1e6},
    "deceleration": {"m/s^2": 1.0},
    "r0": _FORCE,
    "r1": {unit: newtons / kmh for unit, newtons, kmh in _PER_SPEED},
    "r2": {f"{unit}^2": newtons / kmh**2 for unit, newtons, kmh in _PER_SPEED},
}


class _Quantity(Loose):
    unit: str
    value: Size


class _Train(File):
    mass: _Quantity
    rho: _Quantity
    length: _Quantity | None = None
    speed: _Quantity = Field(alias="max speed")
    force: _Quantity = Field(alias="max traction force")
    power: _Quantity | None = Field(None, alias="max traction power")
    deceleration: _Quantity | None = Field(None, alias="max deceleration")
    r0: _Quantity = Field(alias="rolling resistance r0")
    r1: _Quantity = Field(alias="rolling resistance r1")
    r2: _Quantity = Field(alias="rolling resistance r2")


def read_train(document: Document, length_m: float | None) -> ImportedFleet:
    given: dict[str, float] = {}
    with document.blamed():
        file = parse(_Train, document.data)
        for name, units in _UNITS.items():
            if (quantity := getattr(file, name)) is not None:
                key = _Train.model_fields[name].alias or name
                given[name] = quantity.value * factor(quantity.unit, units, (key, "unit"))
                if given[name] < 1e-3 and name in ("speed", "force", "power"):
                    raise refusal((key, "value"), "should be above 0")
    id = file.metadata.id
    assumed = [f"Train {id} is taken to be a passenger train."]
    if "length" not in given:
        given["length"] = length_m or _LENGTH_M
        how = "as --train-length sets it" if length_m else "assumed; --train-length sets it"
        assumed.append(f"Train {id}: the source gives no length. It is {given['length']:g} m, {how}.")
    if "deceleration" not in given:
        assumed.append(f"Train {id}: no max deceleration is given, so it brakes at {_BRAKING_MS2} m/s2.")
    train = ImportedTrain(
        id=id,
        name=id,
        source=document.name,
        passenger=True,
        length_m=given["length"],
        max_kmh=round(given["speed"], 6),
        service_braking_ms2=given.get("deceleration", _BRAKING_MS2),
        mass_t=given["mass"],
        rotating_mass_percent=given["rho"],
        tractive_effort=_effort(given["force"], given.get("power"), given["speed"]),
        resistance=(given["r0"], given["r1"], given["r2"]),
    )
    return ImportedFleet((train,), Notes(tuple(assumed), unread(file, document)))


def _effort(force_n: float, power_w: float | None, top_kmh: float) -> tuple[tuple[float, float], ...]:
    """Speeds in equal ratios keep the straight lines equally near the hyperbola of constant power."""
    if power_w is None or (corner := power_w / force_n / KMH) >= top_kmh:
        return ((0, force_n / 1000),)
    speeds = sorted({max(round(float(kmh), 2), 0.01) for kmh in np.geomspace(corner, top_kmh, _EFFORT_ROWS)})
    rows = ((kmh, round(min(force_n, power_w / (kmh * KMH)) / 1000, 3)) for kmh in speeds)
    return ((0, force_n / 1000), *rows)
