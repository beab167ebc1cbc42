"""The price of each requirement."""

from collections.abc import Iterator

import numpy as np

from designer.placement.solving.part import PROBE_EFFORT
from designer.placement.solving.pattern import Placed
from designer.tradeoffs.candidates import Setting
from designer.tradeoffs.results import Price, Saving


def prices(setting: Setting) -> Iterator[Price]:
    held = setting.goals.held
    for i, scenario in enumerate(setting.case.scenarios):
        relaxed = _saving(setting, i, max(held[i], setting.tolerated[i]))
        yield Price(id=scenario.id, relaxed=relaxed, dropped=_saving(setting, i, np.inf))


def _saving(setting: Setting, scenario: int, headway_s: float) -> Saving:
    plan, targets, saved = setting.plan, setting.goals.held.copy(), np.zeros(3, object)
    before, targets[scenario] = targets[scenario], headway_s
    for part, designed in zip(plan.parts, setting.design, strict=True):
        # Only a cheaper layout is of interest, and mostly the relaxation shows at once that there is none.
        if headway_s > before and scenario in part.scenarios and designed.slots:
            cheaper = part.place(setting.goals.targets(targets), designed.cost - 1, PROBE_EFFORT)
            saved += _amounts(designed) - _amounts(cheaper or designed)
    weight, boards, counters = saved
    return Saving(cost=plan.priced(weight), boards=boards, axle_counters=counters)


def _amounts(placed: Placed) -> np.ndarray:
    counters = sum(slot.pinned is None for slot in placed.slots)
    return np.array([placed.cost, len(list(placed.boards())), counters], object)
