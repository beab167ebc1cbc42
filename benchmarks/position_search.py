"""The usual approach, as a baseline: NSGA-II directly on board positions.

It is given every help short of the exact placement: boards stand only on legal sites, a repair keeps the
minimum lengths, crossover splices two layouts at a kilometre, and mutation can share a counter.
"""

import time
from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem

from designer.tradeoffs.candidates import Setting

Sites = tuple[tuple[int, ...], ...]
"""For each stretch, the sites of its boards."""


class Genome:
    """Keeps numpy from taking the tuples for an array."""

    def __init__(self, sites: Sites) -> None:
        self.sites = sites


class Positions:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.stretches = [stretch for stretch in setting.plan.stretches if stretch.last > 1]
        self.opposing = [
            [
                j
                for j, b in enumerate(self.stretches)
                if b.road == a.road
                and b.direction != a.direction
                and b.counters[0] <= a.counters[-1] + b.spacing
                and a.counters[0] <= b.counters[-1] + b.spacing
            ]
            for a in self.stretches
        ]
        self.shares = np.sqrt([stretch.last for stretch in self.stretches])
        self.shares /= self.shares.sum()

    def evenly(self, metres: float) -> Sites:
        return self.repaired([self._spaced(i, int(s.last / metres)) for i, s in enumerate(self.stretches)])

    def _spaced(self, i: int, count: int) -> list[int]:
        return [int(site) for site in np.linspace(0, self.stretches[i].last, count + 2)[1:-1]]

    def repaired(self, rows: list[list[int]]) -> Sites:
        """A board too near the other direction's counter shares it; one too near its neighbour goes."""
        counters: list[list[int]] = []
        for i, (stretch, row) in enumerate(zip(self.stretches, rows, strict=True)):
            others = sorted(at for j in self.opposing[i] if j < i for at in counters[j])
            kept: list[int] = []
            for site in sorted({min(max(site, 1), stretch.last - 1) for site in row}):
                at, apart = stretch.counter_of(site), stretch.network.min_section
                if near := others[bisect_left(others, at - apart + 1) : bisect_left(others, at + apart)]:
                    site = min(max(stretch.site_of(near[0]), 1), stretch.last - 1)
                    if stretch.counter_of(site) != near[0]:
                        continue
                if not kept or stretch.sites[site] - stretch.sites[kept[-1]] >= stretch.spacing:
                    kept.append(site)
            rows[i] = kept
            counters.append([stretch.counter_of(site) for site in kept])
        return tuple(map(tuple, rows))

    def mutated(self, sites: Sites, changes: float, random: Generator) -> Sites:
        rows = [list(row) for row in sites]
        for i in random.choice(len(rows), 1 + random.poisson(changes - 1), p=self.shares):
            row, stretch, kind = rows[i], self.stretches[i], random.random()
            others = [self.stretches[j].counter_of(site) for j in self.opposing[i] for site in sites[j]]
            if kind < 0.15 or not row:
                insort(row, int(random.integers(1, stretch.last)))
            elif kind < 0.3:
                row.pop(random.integers(len(row)))
            elif kind < 0.35:
                rows[i] = self._spaced(i, len(row) + int(random.integers(-1, 2)))
            elif kind < 0.45 and others:
                at = stretch.counter_of(min(max(row[k := random.integers(len(row))], 1), stretch.last - 1))
                row[k] = stretch.site_of(min(others, key=lambda other: abs(other - at)))
            else:
                row[random.integers(len(row))] += round(random.normal() * 10 ** random.uniform(0.5, 3))
        return self.repaired(rows)

    def spliced(self, low: Sites, high: Sites, random: Generator) -> Sites:
        cut = random.choice(self.stretches[random.choice(len(low), p=self.shares)].counters)
        return self.repaired(
            [
                [site for site in a if s.counter_of(site) < cut]
                + [site for site in b if s.counter_of(site) >= cut]
                for s, a, b in zip(self.stretches, low, high, strict=True)
            ]
        )

    def evaluated(self, sites: Sites) -> tuple[float, float, bool]:
        """Cost, worst margin and compliance."""
        setting = self.setting
        boards = (s.board_at(site) for s, row in zip(self.stretches, sites, strict=True) for site in row)
        equipment = setting.plan.given.with_boards(boards, setting.railway.network.overlap)
        headways = setting.railway.headways(equipment)
        margin = setting.worst_margin_s(headways) or 0
        return setting.plan.cost_of(equipment), margin, not setting.missed(headways).any()


class _Mutation(Mutation):  # type: ignore[misc]
    def __init__(self, positions: Positions, changes: float) -> None:
        super().__init__()
        self.positions, self.changes = positions, changes

    def _do(self, problem: Any, rows: Any, *_: Any, random_state: Generator, **__: Any) -> Any:
        return np.array(
            [[Genome(self.positions.mutated(row[0].sites, self.changes, random_state))] for row in rows]
        )


class _Crossover(Crossover):  # type: ignore[misc]
    def __init__(self, positions: Positions, probability: float) -> None:
        super().__init__(2, 1, prob=probability)
        self.positions = positions

    def _do(self, problem: Any, parents: Any, *_: Any, random_state: Generator, **__: Any) -> Any:
        pairs = zip(parents[0, :, 0], parents[1, :, 0], strict=True)
        return np.array(
            [[[Genome(self.positions.spliced(a.sites, b.sites, random_state))] for a, b in pairs]]
        )


def search(
    setting: Setting, seed: int, population: int, changes: float, crossover: float
) -> Iterator[tuple[float, list[tuple[float, float, bool]]]]:
    """Without end: the processor time so far, and the figures of each layout of a generation."""
    start, positions = time.process_time(), Positions(setting)
    first = [[Genome(positions.evenly(metres))] for metres in np.geomspace(200, 20_000, population)]
    algorithm = NSGA2(
        pop_size=population,
        sampling=np.array(first),
        crossover=_Crossover(positions, crossover),
        mutation=_Mutation(positions, changes),
        eliminate_duplicates=False,
    )
    algorithm.setup(Problem(n_var=1, n_obj=2), seed=seed, termination=("n_gen", 10**9))
    while True:
        generation = algorithm.ask()
        figures = [positions.evaluated(row[0].sites) for row in generation.get("X")]
        generation.set("F", np.array([(cost, -margin) for cost, margin, _ in figures]))
        algorithm.tell(infills=generation)
        yield time.process_time() - start, figures
