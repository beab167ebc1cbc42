"""Scheduled stops that fall between two rows of a recording, so that no row shows the train at rest."""

from itertools import product

import numpy as np

from designer.dynamics.profile import mean_gradient
from designer.dynamics.running import Run
from designer.dynamics.traction import Traction
from designer.units import METRE, Floats

_LOOSELY = 1.1
"""Rates of braking and starting are known only roughly."""
_ROUNDING_M, _ROUNDING_S = 1.0, 0.05


def with_unseen_stops(
    planned: Run, time: Floats, position: Floats, speed: Floats
) -> tuple[Floats, Floats, Floats]:
    """With rows for the arrival and departure at each scheduled stop that the train had time to make.

    Elsewhere a crawl cannot be told from a stop, and a stop would free the track ahead: none is assumed.
    """
    lasts, moved = np.diff(time), np.diff(position)
    rates = np.concatenate([[0], np.diff(speed) / lasts, [0]])
    # A train that stops between two rows covers less ground than it would at their speeds.
    dips = (speed[:-1] > 0) & (speed[1:] > 0) & (moved < (speed[:-1] + speed[1:]) / 2 * lasts + _ROUNDING_M)
    traction, slowness = Traction.of(planned.train), (1 + planned.service.supplement_percent / 100) ** 2
    scheduled = np.array([halt.position / METRE for halt in planned.halts])
    rows = []
    for i in np.flatnonzero(dips & (speed[:-1] + speed[1:] < 4 * lasts)):
        slope = float(mean_gradient(planned.terrain, planned.train.length_m, position[i]))
        brakings = [-rates[i], planned.train.service_braking_ms2 / slowness]
        startings = [rates[i + 2], traction.acceleration(speed[i + 1] / 2, slope) / slowness]
        for braking, starting in product(brakings, startings):
            if min(braking, starting) <= 0:
                continue
            to_rest_s, from_rest_s = speed[i] / braking, speed[i + 1] / starting
            to_rest, from_rest = speed[i] * to_rest_s / 2, speed[i + 1] * from_rest_s / 2
            if (
                to_rest_s + from_rest_s <= _LOOSELY * lasts[i] + _ROUNDING_S
                and moved[i] <= _LOOSELY * (to_rest + from_rest) + _ROUNDING_M
            ):
                at = position[i] + moved[i] * to_rest / (to_rest + from_rest)
                near = scheduled[np.abs(scheduled - at) <= (_LOOSELY - 1) * moved[i] + _ROUNDING_M]
                if not len(near):
                    continue
                at = float(np.clip(near[0], position[i], position[i + 1]))
                squeeze = min(lasts[i] / (to_rest_s + from_rest_s), 1) * (1 - 1e-6)
                rows += [
                    (i + 1, time[i] + squeeze * to_rest_s, at),
                    (i + 1, time[i + 1] - squeeze * from_rest_s, at),
                ]
                break
    index, times, places = np.array(rows).reshape(-1, 3).T
    index = index.astype(np.int64)
    return np.insert(time, index, times), np.insert(position, index, places), np.insert(speed, index, 0.0)
