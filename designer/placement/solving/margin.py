"""Among the layouts of one cost, one with the largest worst margin."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designer.placement.problem.block_limits import Targets
from designer.placement.solving.goals import Goals
from designer.placement.solving.part import PROBE_EFFORT, Part
from designer.placement.solving.pattern import Placed
from designer.placement.solving.tightening import Tightening, suits
from designer.units import Floats

RESOLUTION_S = 1e-3
"""A worst margin is the largest to within this."""


class Rated(NamedTuple):
    placed: Placed
    margin_s: float
    """It meets the targets of this margin."""


@dataclass(frozen=True)
class MarginTargets:
    """Targets as a function of one margin. The scenarios that do not follow it stay at `base`."""

    goals: Goals
    base: Floats
    follows: NDArray[np.bool_]

    def at(self, margin_s: float) -> Targets:
        return self.goals.targets(np.where(self.follows, self.base - margin_s, self.base))

    def rated(self, part: Part, placed: Placed, known_s: float) -> Rated:
        """A layout that was made for `known_s`, with the margin that it really has."""
        if known_s < 0 and any(stretch.section_tolerance for stretch in part.stretches):
            return Rated(placed, known_s)  # a larger margin would also ask for more room
        base, follows = self._figures
        margins = (base[i] - headway_s for i, headway_s in part.headways(placed).items() if follows[i])
        return Rated(placed, max(min(margins, default=inf), known_s))

    @cached_property
    def _figures(self) -> tuple[list[float], list[bool]]:
        return self.base.tolist(), self.follows.tolist()

    def polished(self, part: Part, best: Rated, enough_s: float = inf) -> Rated:
        """The largest margin of the same pattern, or `enough_s` if it gets there."""
        if best.margin_s >= enough_s:
            return best
        if suits(part):
            pattern = Tightening(part, best.placed, *self._figures)
            margin_s = _raised(pattern.reach, best.margin_s, enough_s)
            return Rated(pattern.placed, margin_s) if margin_s > best.margin_s else best

        def reach(trial: float) -> float | None:
            nonlocal best
            if (placed := part.tightened(best.placed, self.at(trial))) is None:
                return None
            best = self.rated(part, placed, trial)
            return best.margin_s

        _raised(reach, best.margin_s, enough_s)
        return best

    def at_its_best(self, part: Part, placed: Placed) -> Placed:
        """A layout that was made for a margin of 0, polished."""
        if not suits(part):
            return self.polished(part, self.rated(part, placed, 0.0)).placed
        pattern = Tightening(part, placed, *self._figures)
        _raised(pattern.reach, max(pattern.margin_s, 0.0), inf)
        return pattern.placed

    def widest(self, part: Part, best: Rated, enough_s: float = inf) -> Rated:
        """The largest margin at the same cost, or `enough_s` if it gets there."""
        cost, bound, fails, tries = best.placed.cost, best.placed.bound, inf, 0
        best = self.polished(part, best, enough_s)
        while best.margin_s < enough_s and fails - best.margin_s > 1.5 * RESOLUTION_S:
            # The next pattern is mostly the last, so try just above; bold tries between keep the count low.
            bold = min(best.margin_s + 0.1 * 2**tries, (best.margin_s + fails) / 2)
            trial = max(bold if tries % 2 and tries > 1 else -inf, best.margin_s + RESOLUTION_S)
            if placed := part.place(self.at(trial), cost, PROBE_EFFORT):
                best = self.polished(part, self.rated(part, replace(placed, bound=bound), trial), enough_s)
            else:
                fails = trial
            tries += 1
        return best

    def utmost(self, part: Part, best: Rated, enough_s: float = inf) -> float:
        """The largest margin at any cost, or at least `enough_s` if it gets there."""
        fails, step = inf, 16.0
        while best.margin_s < enough_s and fails - best.margin_s > RESOLUTION_S:
            if fails < inf:
                trial = (best.margin_s + fails) / 2
            else:
                trial = enough_s if enough_s < inf else max(best.margin_s, 0) + step
            if placed := part.place(self.at(trial), effort=PROBE_EFFORT, least=False):
                best, step = self.rated(part, placed, trial), 2 * step
            else:
                fails = trial
        return best.margin_s


def _raised(reach: Callable[[float], float | None], margin_s: float, enough_s: float) -> float:
    """By ever longer steps until one fails, then by halves. `reach` gives the margin that a try achieves."""
    fails, step = inf, 1.0
    while margin_s < enough_s and fails - margin_s > RESOLUTION_S:
        trial = min(margin_s + step, enough_s) if fails == inf else (margin_s + fails) / 2
        if (reached := reach(trial)) is None:
            fails = trial
        else:
            margin_s, step = reached, 4 * step
    return margin_s


def widest_together(
    by_margin: MarginTargets, parts: Sequence[Part], rated: Sequence[Rated]
) -> tuple[list[Rated], float]:
    """The layouts with the worst margin raised as far as it goes at no more cost, and that margin."""
    raised = list(rated)
    worst, queue = inf, [(layout.margin_s, i) for i, layout in enumerate(raised)]
    heapq.heapify(queue)
    while queue and queue[0][0] < worst:
        i = heapq.heappop(queue)[1]
        raised[i] = by_margin.widest(parts[i], raised[i], worst)
        worst = min(worst, raised[i].margin_s)
    return raised, worst


def widen(by_margin: MarginTargets, parts: Sequence[Part], placed: Sequence[Placed]) -> list[Placed]:
    """Raise the worst margin as far as it goes at no more cost, then centre the boards in the room left."""
    rated = [by_margin.rated(part, layout, 0.0) for part, layout in zip(parts, placed, strict=True)]
    rated, worst = widest_together(by_margin, parts, rated)
    targets = by_margin.at(0.0 if worst == inf else worst)
    return [part.centred(layout.placed, targets) for part, layout in zip(parts, rated, strict=True)]
