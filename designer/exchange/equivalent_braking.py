"""Simple braking that stands in for a lambda train's."""

import numpy as np

from designer.case import Case
from designer.case.trains import LambdaBraking, SimpleBraking, Train
from designer.dynamics.braking.brake_data import brake_data
from designer.dynamics.studies import curves
from designer.units import KMH


def as_simple(case: Case, train: Train, braking: LambdaBraking) -> SimpleBraking:
    """With the same permitted and indication distances from top speed on level track."""
    top = train.max_kmh * KMH
    speeds = np.linspace(0, top, 200)
    safe = brake_data(train, braking, case.signalling).a_brake_safe(speeds)
    # The one rate that stops the train in the same distance as the steps do.
    deceleration = round(1 / float(np.average(1 / safe, weights=speeds)), 3)
    (table,) = curves(case, train=train.id).trains
    delay = table.limits[-1].permitted_m / top - top / (2 * deceleration)
    return SimpleBraking(
        model="simple",
        deceleration_ms2=deceleration,
        permitted_delay_s=round(max(delay, 0), 1),
        indication_delay_s=round(table.indication_gap_s, 1),
    )
