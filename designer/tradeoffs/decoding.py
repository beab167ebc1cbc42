"""From headway targets, which the search varies, to the least-cost layout that meets them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from designer.case import Case
from designer.placement.solving.margin import MarginTargets
from designer.placement.solving.part import PROBE_EFFORT
from designer.placement.solving.pattern import Placed
from designer.tradeoffs.candidates import Candidate, Setting
from designer.tradeoffs.objectives import objectives_of
from designer.units import Floats

_SEARCH_EFFORT = PROBE_EFFORT // 10
_RELAXATIONS_S = (0, 0.25, 1, 4, 16, 64, 256, np.inf)


class Decoder:
    """A pure function of the targets, so that it does not matter which process runs it."""

    def __init__(self, setting: Setting, objective_names: Sequence[str], seed: int) -> None:
        self.setting, self.objectives = setting, objectives_of(setting, objective_names, seed)
        self.free = np.any([objective.measures for objective in self.objectives], axis=0)
        self.traded = np.any([o.measures & o.trades for o in self.objectives], axis=0)
        """The scenarios whose targets may be looser than the design's."""
        self._in_headway = np.any([o.measures & o.is_headway for o in self.objectives], axis=0)
        self._never_binding = np.full((len(setting.plan.parts), len(self.free)), -np.inf)
        for row, part in zip(self._never_binding, setting.plan.parts, strict=True):
            for demand in (demand for stretch in part.stretches for demand in stretch.demands):
                row[demand.scenario] = max(row[demand.scenario], demand.worst_s)
        self.loosest = self._never_binding.max(axis=0)
        # A change of a few targets leaves most parts as they were.
        self._place = lru_cache(maxsize=20_000)(self._placed)

    def __call__(self, targets: Floats) -> tuple[Candidate, list[float]]:
        binding = np.where(self.free & (targets >= self._never_binding), np.inf, targets)
        candidate = self.setting.candidate([self._place(i, row.tobytes()) for i, row in enumerate(binding)])
        return candidate, self.values(candidate)

    def values(self, candidate: Candidate) -> list[float]:
        return [objective.value(candidate) for objective in self.objectives]

    def _placed(self, index: int, key: bytes) -> Placed:
        """Targets that conflict are relaxed together; spare length goes to those that an objective feels."""
        part, goals = self.setting.plan.parts[index], self.setting.goals
        for relaxation in _RELAXATIONS_S:
            targets = np.frombuffer(key) + np.where(self.free, relaxation, 0)
            targets = np.where(
                self.traded | (np.frombuffer(key) == np.inf), targets, np.minimum(targets, goals.held)
            )
            if placed := part.place(goals.targets(targets), effort=_SEARCH_EFFORT):
                follows = np.isfinite(targets) & (self._in_headway | (self.free & (targets > goals.required)))
                by_margin = MarginTargets(goals, targets, follows)
                return by_margin.polished(part, by_margin.rated(part, placed, 0.0)).placed
        return self.setting.design[index]


def decoder_for(case: Case, objective_names: Sequence[str], seed: int) -> Decoder:
    return Decoder(Setting(case), objective_names, seed)
