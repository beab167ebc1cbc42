"""From headway targets, which the search varies, to the least-cost layout that meets them."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from designer.case import Case
from designer.placement.solving.margin import MarginTargets
from designer.placement.solving.part import PROBE_EFFORT, Part
from designer.placement.solving.pattern import Placed
from designer.tradeoffs.candidates import Candidate, Setting, Share
from designer.tradeoffs.objectives import objectives_of
from designer.units import Floats

_SEARCH_EFFORT = PROBE_EFFORT // 10
_RELAXATIONS_S = (0, 0.25, 1, 4, 16, 64, 256, np.inf)
_BOARDS_KEPT = 1_000_000


class Decoder:
    """A pure function of the targets, so that it does not matter which process runs it."""

    def __init__(self, setting: Setting, objective_names: Sequence[str], seed: int) -> None:
        self.setting, self.objectives = setting, objectives_of(setting, objective_names, seed)
        self.free = np.any([objective.measures for objective in self.objectives], axis=0)
        self.traded = np.any([o.measures & o.trades for o in self.objectives], axis=0)
        """The scenarios whose targets may be looser than the design's."""
        self._in_headway = np.any([o.measures & o.is_headway for o in self.objectives], axis=0)
        # The scenarios of each part in turn, and for each the target from which it asks nothing there.
        self._scenarios = np.array([i for part in setting.plan.parts for i in part.scenarios], np.int64)
        self._never_binding = np.array([worst_s for part in setting.plan.parts for worst_s in _worst(part)])
        ends = accumulate((8 * len(part.scenarios) for part in setting.plan.parts), initial=0)
        self._bytes = [slice(*own) for own in pairwise(ends)]
        self.loosest = np.full(len(self.free), -np.inf)
        np.maximum.at(self.loosest, self._scenarios, self._never_binding)
        self._never_binding[~self.free[self._scenarios]] = np.inf
        # A change of a few targets leaves most parts as they were.
        self._share = lru_cache(maxsize=_layouts_kept(setting))(self._share_of)
        self._described = lru_cache(maxsize=_layouts_kept(setting))(setting.share)

    def __call__(self, targets: Floats) -> tuple[Candidate, list[float]]:
        own = targets[self._scenarios]
        keys = np.where(own >= self._never_binding, np.inf, own).tobytes()
        candidate = self.setting.joined([self._share(i, keys[part]) for i, part in enumerate(self._bytes)])
        return candidate, self.values(candidate)

    def values(self, candidate: Candidate) -> list[float]:
        return [objective.value(candidate) for objective in self.objectives]

    def _share_of(self, index: int, key: bytes) -> Share:
        part, wanted = self.setting.plan.parts[index], np.full(len(self.free), np.inf)
        wanted[part.scenarios] = np.frombuffer(key)
        return self._described(part, self._placed(part, wanted) or self.setting.design[index])

    def _placed(self, part: Part, wanted: Floats) -> Placed | None:
        """Targets that conflict are relaxed together; spare length goes to those that an objective feels."""
        goals = self.setting.goals
        most = np.where(self.traded | (wanted == np.inf), np.inf, goals.held)
        for relaxation in _RELAXATIONS_S:
            targets = np.minimum(wanted + np.where(self.free, relaxation, 0) if relaxation else wanted, most)
            if placed := part.place(goals.targets(targets), effort=_SEARCH_EFFORT):
                if not placed.slots:
                    return placed
                follows = np.isfinite(targets) & (self._in_headway | (self.free & (targets > goals.required)))
                return MarginTargets(goals, targets, follows).at_its_best(part, placed)
        return None


def _worst(part: Part) -> list[float]:
    """For each of its scenarios, the most that any block needs."""
    worst = dict.fromkeys(part.scenarios, -np.inf)
    for demand in (demand for stretch in part.stretches for demand in stretch.demands):
        worst[demand.scenario] = max(worst[demand.scenario], demand.worst_s)
    return list(worst.values())


def _layouts_kept(setting: Setting) -> int:
    """Of parts. Fewer where they are large."""
    parts = zip(setting.plan.parts, setting.design, strict=True)
    largest = max(len(placed.slots) + len(part.scenarios) // 8 for part, placed in parts)
    return min(20_000, max(_BOARDS_KEPT // (largest + 1), 2 * len(setting.plan.parts)))


def decoder_for(case: Case, objective_names: Sequence[str], seed: int) -> Decoder:
    return Decoder(Setting(case), objective_names, seed)
