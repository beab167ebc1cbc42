"""Trains' stairways as results give them."""

import numpy as np
from numpy.typing import NDArray

from designer.blocking.headway import seconds
from designer.capacities.compression import parts_of
from designer.capacities.results import TrainPath
from designer.capacities.stairway import Stairway
from designer.units import METRE, Floats

_POINTS_EVERY = 100 * METRE


def listed(stairway: Stairway) -> NDArray[np.bool_]:
    """Of moving block's points, one in each hundred metres is enough to draw or tabulate."""
    along = stairway.near + stairway.run.route.legs[0].offset
    chosen = (stairway.near < stairway.far) | (along % _POINTS_EVERY == 0)
    chosen[[0, -1]] = True
    return np.asarray(chosen)


def train_path(
    name: str, stairway: Stairway, shifts: Floats, waits: tuple[int, ...], *, stairs: bool
) -> TrainPath:
    """`shifts` is added to the run's times: up to the first of its `waits`, and after each."""
    run, longer = stairway.run, dict(zip(waits, np.diff(shifts).tolist(), strict=True))
    path = TrainPath(
        service=name,
        direction=run.route.direction,
        at_s=seconds(shifts[0]),
        dwells_s=tuple(seconds(halt.dwell_s + longer.get(halt.position, 0)) for halt in run.halts),
    )
    if not stairs:
        return path
    claimed, released = parts_of(stairway, waits)
    rows = listed(stairway)
    columns = {
        "from_km": np.round(run.route.kms(stairway.near), 6),
        "to_km": np.round(run.route.kms(stairway.far), 6),
        "start_s": np.round(stairway.start + shifts[claimed], 2),
        "end_s": np.round(stairway.end + shifts[released], 2),
    }
    return path.model_copy(update={key: tuple(column[rows].tolist()) for key, column in columns.items()})
