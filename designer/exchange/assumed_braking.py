"""Braking data for a train whose source has none."""

import math
from typing import Any

from designer.exchange.imported import ImportedTrain
from designer.units import GRAVITY

_PASSENGER_PERCENTAGE, _FREIGHT_PERCENTAGE = 150, 100
_PASSENGER_MS2, _FREIGHT_MS2 = 0.7, 0.5
_PERMITTED_DELAY_S, _INDICATION_DELAY_S = 8, 5

_RESERVE_MS2 = 0.1
"""What is left of the deceleration on the steepest descent."""
_SAFE_MS2_PER_PERCENT = 0.005 * 0.7 * 0.9
"""A floor under every speed step of SUBSET-026 A.3.7, times the default Kv_int and Kr_int."""
_STRONGEST_SERVICE_MS2 = 0.75
"""The same floor for the service brake, which gains nothing beyond 135 %."""


def assumed_braking(
    train: ImportedTrain, max_kmh: float, descent_permille: float
) -> tuple[dict[str, Any], str]:
    """The train's `braking`, and the sentence that owns up to it."""
    needed_ms2 = GRAVITY * descent_permille / 1000 + _RESERVE_MS2
    usual = _PASSENGER_PERCENTAGE if train.passenger else _FREIGHT_PERCENTAGE
    percentage = max(usual, 5 * math.ceil(needed_ms2 / _SAFE_MS2_PER_PERCENT / 5))
    opening = f"Train {train.id}: the source has no ETCS braking data"
    descent = f"the descent of {descent_permille:g} per mille"

    # SUBSET-026 3.13.3.2.1
    if max_kmh > 200:
        obstacle = f"{max_kmh:g} km/h"
    elif train.length_m > (900 if train.passenger else 1500):
        obstacle = f"a length of {train.length_m:g} m"
    elif percentage > 250 or needed_ms2 > _STRONGEST_SERVICE_MS2:
        obstacle = descent
    else:
        position = "passenger_P" if train.passenger else "freight_P"
        raised = f", raised from {usual} to hold {descent}" if percentage > usual else ""
        return (
            {"model": "lambda", "percentage": percentage, "position": position},
            f"{opening}. A brake percentage of {percentage} in {position} is assumed{raised}.",
        )

    deceleration = max(_PASSENGER_MS2 if train.passenger else _FREIGHT_MS2, math.ceil(needed_ms2 * 20) / 20)
    return (
        {
            "model": "simple",
            "deceleration_ms2": deceleration,
            "permitted_delay_s": _PERMITTED_DELAY_S,
            "indication_delay_s": _INDICATION_DELAY_S,
        },
        f"{opening}, and the lambda model does not cover {obstacle}. Simple braking at {deceleration:g} m/s2 "
        f"is assumed, with delays of {_PERMITTED_DELAY_S} s (permitted) "
        f"and {_INDICATION_DELAY_S} s (indication).",
    )
