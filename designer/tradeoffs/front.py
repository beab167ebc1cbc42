"""The exact front of cost against worst margin."""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from designer.placement.solving.margin import RESOLUTION_S, MarginTargets, Rated
from designer.placement.solving.part import PROBE_EFFORT
from designer.placement.solving.pattern import Placed
from designer.tradeoffs.candidates import Candidate, Setting
from designer.tradeoffs.results import Point
from designer.units import Floats


class FrontStart:
    """Where a front starts, and the targets along it."""

    def __init__(self, setting: Setting) -> None:
        self._setting, goals = setting, setting.goals
        # What no layout meets is left out of the margin. If it can be tolerated it is held, as in the design.
        self._held = held = np.where(setting.missed(goals.held) > 0, inf, goals.held)
        self.by_margin = MarginTargets(
            goals, np.where(goals.attainable, goals.required, held), goals.attainable
        )

    def bare(self) -> Candidate:
        """The equipment that the rules alone call for."""
        return self._setting.candidate(self._placed(np.full(len(self._held), inf)))

    def loosest(self) -> list[Rated]:
        """For each part, a layout of least cost with any margin."""
        plan = self._setting.plan
        worst_s = max((demand.worst_s for stretch in plan.stretches for demand in stretch.demands), default=0)
        layouts = self._placed(np.where(self._setting.goals.attainable, inf, self._held))
        return [
            self.by_margin.rated(part, layout, min(-worst_s - 1, -1))
            for part, layout in zip(plan.parts, layouts, strict=True)
        ]

    def _placed(self, headways: Floats) -> list[Placed]:
        setting, targets = self._setting, self._setting.goals.targets(headways)
        return [
            part.place(targets) or old for part, old in zip(setting.plan.parts, setting.design, strict=True)
        ]


def front_steps(setting: Setting) -> Iterator[Candidate]:
    """Layouts by rising cost, from the fixed equipment to where more boards buy nothing.

    The parts of a line are independent, so the only way to a larger worst margin is to improve the worst
    part, and the cheapest way to do that is its next step.
    """
    start, parts = FrontStart(setting), setting.plan.parts
    yield start.bare()
    by_margin, steps = start.by_margin, start.loosest()
    recorded = -inf
    while (margin := min(step.margin_s for step in steps)) < inf:
        i = next(i for i, step in enumerate(steps) if step.margin_s == margin)
        part, trial = parts[i], margin + RESOLUTION_S
        if (polished := by_margin.polished(part, steps[i])).margin_s >= trial:
            steps[i] = polished
            continue
        if (placed := part.place(by_margin.at(trial), effort=PROBE_EFFORT)) is None:
            break
        if placed.cost > steps[i].placed.cost and margin >= recorded + RESOLUTION_S:
            recorded = margin
            yield setting.candidate([step.placed for step in steps])
        steps[i] = by_margin.rated(part, placed, trial)
    yield setting.candidate([step.placed for step in steps])


def undominated(setting: Setting, steps: Sequence[Candidate]) -> list[Candidate]:
    """By rising cost, each with a larger margin than the last, or the first to be compliant."""
    front: list[Candidate] = []
    best = (-inf, False)

    def merit(step: Candidate) -> tuple[float, bool]:
        return setting.worst_margin_s(step.headways) or 0, not setting.missed(step.headways).any()

    # The first step is placed for no target, so there is no room for it to use up.
    steps = [steps[0], *(step for step in steps[1:] if not setting.saves_on_room(step))]
    for step in sorted(steps, key=lambda step: (step.cost, -merit(step)[0], not merit(step)[1])):
        margin, compliant = merit(step)
        if margin > best[0] or compliant > best[1]:
            front.append(step)
            best = max(margin, best[0]), compliant or best[1]
    return front


def knee_of(front: Sequence[Point]) -> int | None:
    return knee_among([(point.cost, point.worst_margin_s or 0) for point in front])


def knee_among(front: Sequence[tuple[float, float]]) -> int | None:
    """Of costs with their margins, the one furthest above the straight line between the ends."""
    if len(front) < 3:
        return None
    cost, margin = np.array(front).T
    above = margin - np.interp(cost, cost[[0, -1]], margin[[0, -1]])
    return int(above[1:-1].argmax()) + 1
