"""pymoo operators on headway targets. They draw only on the generator that pymoo passes, so runs repeat."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation

from designer.units import Floats


@dataclass(frozen=True)
class TargetSpace:
    tightest: Floats
    loosest: Floats
    landmarks: Floats
    """Rows of targets that an objective turns on: required, tolerated, and left out."""
    families: list[list[NDArray[np.bool_]]]
    """Sets of scenarios that are worth moving together, by kind: an objective's, a case's, a place's."""

    def some(self, random: Generator) -> NDArray[np.bool_]:
        """One set, or where two of them meet."""
        sets = [(family := self.families[random.integers(len(self.families))])[random.integers(len(family))]]
        family = self.families[random.integers(len(self.families))]
        both = sets[0] & family[random.integers(len(family))]
        return both if both.any() and random.random() < 0.5 else sets[0]

    def varied(self, targets: Floats, random: Generator) -> Floats:
        chosen, kind = self.some(random), random.random()
        if kind < 0.3:
            new = self.landmarks[random.integers(len(self.landmarks))]
        else:
            # Each board buys less than the last, so steps are in proportion to the room above the least.
            factor = np.exp(random.normal() * 10 ** random.uniform(-1.7, 0))
            new = self.tightest - 1 + (targets - self.tightest + 1) * factor
            if kind < 0.45:
                new = np.full_like(new, random.choice(new[chosen]))
        return np.clip(np.where(chosen, new, targets), self.tightest, self.loosest)


class TargetMutation(Mutation):  # type: ignore[misc]
    def __init__(self, space: TargetSpace) -> None:
        super().__init__()
        self.space = space

    def _do(self, problem: Any, rows: Floats, *_: Any, random_state: Generator, **__: Any) -> Floats:
        return np.array([self.space.varied(targets, random_state) for targets in rows])


class TargetCrossover(Crossover):  # type: ignore[misc]
    """Two parents swap the targets of one set of scenarios."""

    def __init__(self, space: TargetSpace) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=0.5)
        self.space = space

    def _do(self, problem: Any, parents: Floats, *_: Any, random_state: Generator, **__: Any) -> Floats:
        swapped = np.array([self.space.some(random_state) for _ in parents[0]])
        return np.where(swapped, parents[::-1], parents)
