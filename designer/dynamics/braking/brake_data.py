"""The safe and expected brake of a gamma or lambda train. Clauses are those of SUBSET-026."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from designer.case.fields import FactorStep
from designer.case.signalling import NationalValues, Signalling
from designer.case.trains import BrakePosition, GammaBraking, LambdaBraking, Train
from designer.dynamics.steps import Steps
from designer.units import KMH

# A.3.7: the upper speed in km/h, and a3, a2, a1, a0.
_POLYNOMIALS = [
    (100, (-6.30e-7, 6.10e-5, 4.72e-3, 0.0663)),
    (120, (2.73e-7, -4.54e-6, 5.14e-3, 0.1300)),
    (150, (5.58e-8, -6.76e-6, 5.81e-3, 0.0479)),
    (180, (3.00e-8, -3.85e-6, 5.52e-3, 0.0480)),
    (np.inf, (3.23e-9, 1.66e-6, 5.06e-3, 0.0559)),
]
_SERVICE_PERCENTAGE_CAP = 135


@dataclass(frozen=True)
class BrakeData:
    a_brake_safe: Steps
    a_brake_service: Steps
    t_be: float
    t_bs: float
    kto: float
    """On both build-up times, for a target speed above zero."""


def brake_data(train: Train, braking: LambdaBraking | GammaBraking, signalling: Signalling) -> BrakeData:
    national = signalling.national_values
    data = (
        _gamma(braking, national) if isinstance(braking, GammaBraking) else _lambda(train, braking, national)
    )
    if not signalling.reduced_adhesion:
        return data
    if braking.position != "passenger_P":
        cap = national.a_nvmaxredadh3_ms2
    else:
        cap = (
            national.a_nvmaxredadh1_ms2
            if braking.adhesion_independent_brakes
            else national.a_nvmaxredadh2_ms2
        )
    return replace(data, a_brake_safe=data.a_brake_safe.having(np.minimum(data.a_brake_safe.values, cap)))


def _factors(rows: Iterable[FactorStep]) -> Steps:
    return Steps.from_rows((row.from_kmh * KMH, row.factor) for row in rows)


def _gamma(braking: GammaBraking, national: NationalValues) -> BrakeData:
    """3.13.6.2.1.4"""
    kdry = braking.kdry or next(s.kdry for s in braking.kdry_by_confidence if s.m_nvebcl == national.m_nvebcl)
    kwet = _factors(braking.kwet)
    wet = kwet.having(kwet.values + national.m_nvavadh * (1 - kwet.values))
    emergency, service = (
        Steps.from_rows((row.from_kmh * KMH, row.ms2) for row in rows)
        for rows in (braking.emergency_ms2, braking.service_ms2)
    )
    safe = _factors(kdry) * wet * emergency
    return BrakeData(safe, service, braking.emergency_build_up_s, braking.service_build_up_s, kto=1)


def _lambda(train: Train, braking: LambdaBraking, national: NationalValues) -> BrakeData:
    """3.13.3 and 3.13.6.2.1.4"""
    emergency = _converted(braking.percentage)
    kr_int = float(Steps.from_rows((row.from_m, row.factor) for row in national.kr_int)(train.length_m))
    safe = _kv_int(emergency, train, braking.position, national) * emergency
    t_emergency, t_service = _build_up_times(braking.position, train.length_m)
    return BrakeData(
        safe.having(kr_int * safe.values),
        _converted(min(braking.percentage, _SERVICE_PERCENTAGE_CAP)),
        national.kt_int * t_emergency,
        t_service,
        kto=1.16 if braking.position == "freight_G" else 1.20,
    )


def _converted(percentage: float) -> Steps:
    """A.3.7"""
    v_lim = 16.85 * percentage**0.428
    above = [(top, np.polyval(terms, percentage)) for top, terms in _POLYNOMIALS if top > v_lim]
    tops, values = zip((v_lim, 0.0075 * percentage + 0.076), *above, strict=True)
    return Steps.of(np.array(tops[:-1]) * KMH, values)


def _kv_int(emergency: Steps, train: Train, position: BrakePosition, national: NationalValues) -> Steps:
    """3.13.6.2.1.8"""
    if position != "passenger_P":
        return _factors(national.kv_int_freight)
    set_a = _factors(national.kv_int_passenger)
    if not (national.kv_int_passenger_b and national.a_nvp12_ms2 and national.a_nvp23_ms2):
        return set_a
    a_ebmax = emergency.values[: emergency.edges.searchsorted(train.max_kmh * KMH) + 1].max()
    share = np.interp(a_ebmax, [national.a_nvp12_ms2, national.a_nvp23_ms2], [0, 1])
    edges, a, b = set_a.beside(_factors(national.kv_int_passenger_b))
    return Steps.of(edges, a + share * (b - a))


def _build_up_times(position: BrakePosition, length_m: float) -> tuple[float, float]:
    """T_basic of the emergency brake (A.3.8) and the service brake (A.3.9)."""
    length, at_least_400 = length_m / 100, max(length_m, 400) / 100
    if length_m > 900:
        return -0.40 + 1.60 * length + 0.03 * length**2, 10.50 + 0.32 * length + 0.18 * length**2
    if position == "freight_G":
        return 12.00 + 0.05 * length**2, 3.00 + 2.77 * at_least_400
    emergency = 2.30 + 0.17 * at_least_400**2
    return emergency, 3.00 + (2.77 * length if position == "freight_P" else 1.50 * length + 0.10 * length**2)
