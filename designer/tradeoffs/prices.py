"""The price of each requirement."""

from collections.abc import Iterator

import numpy as np

from designer.placement.solving.part import PROBE_EFFORT, Part
from designer.placement.solving.pattern import Placed
from designer.tradeoffs.candidates import Setting
from designer.tradeoffs.results import Price, Saving

_FEW = 2


def prices(setting: Setting) -> Iterator[Price]:
    held, parts = setting.goals.held, dict[int, list[tuple[Part, Placed]]]()
    for part, designed in zip(setting.plan.parts, setting.design, strict=True):
        for i in _dear(setting, part, designed.cost, part.scenarios) if designed.slots else ():
            parts.setdefault(i, []).append((part, designed))
    for i, scenario in enumerate(setting.case.scenarios):
        relaxed, dropped = (
            _saving(setting, parts.get(i, []), i, headway_s)
            for headway_s in (max(held[i], setting.tolerated[i]), np.inf)
        )
        yield Price(id=scenario.id, relaxed=relaxed, dropped=dropped)


def _dear(setting: Setting, part: Part, cost: int, scenarios: list[int]) -> list[int]:
    """Those that may have a price here. Where dropping many at once saves nothing, none of them has one."""
    if len(scenarios) <= _FEW:
        return scenarios
    targets = setting.goals.held.copy()
    targets[scenarios] = np.inf
    if part.bound(setting.goals.targets(targets)) >= cost:
        return []
    half = len(scenarios) // 2
    return _dear(setting, part, cost, scenarios[:half]) + _dear(setting, part, cost, scenarios[half:])


def _saving(setting: Setting, parts: list[tuple[Part, Placed]], scenario: int, headway_s: float) -> Saving:
    plan, targets, saved = setting.plan, setting.goals.held.copy(), np.zeros(3, object)
    before, targets[scenario] = targets[scenario], headway_s
    for part, designed in parts if headway_s > before else ():
        # Only a cheaper layout is of interest, and mostly the relaxation shows at once that there is none.
        cheaper = part.place(setting.goals.targets(targets), designed.cost - 1, PROBE_EFFORT)
        saved += _amounts(designed) - _amounts(cheaper or designed)
    weight, boards, counters = saved
    return Saving(cost=plan.priced(weight), boards=boards, axle_counters=counters)


def _amounts(placed: Placed) -> np.ndarray:
    counters = sum(slot.pinned is None for slot in placed.slots)
    return np.array([placed.cost, len(list(placed.boards())), counters], object)
