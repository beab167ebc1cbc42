"""The exact front beside NSGA-II on board positions: python -m benchmarks.tradeoff [--tune]

Times are processor times. The baseline gets 100 times ours on each of five seeds, so this takes ten minutes.
"""

import statistics
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
from pymoo.indicators.hv import HV

import designer
from benchmarks.measuring import DANISH, report, seconds
from benchmarks.position_search import search
from designer.tradeoffs.candidates import Setting

HALT = Path(__file__).parents[1] / "tests" / "examples" / "halt.yaml"
FACTORS = (1, 10, 100)
TUNED = {HALT: (40, 3.0, 0.3), DANISH: (100, 1.0, 0.3)}
"""Population, changes in a mutation, and crossover probability: the best of `--tune`."""


class Contest:
    def __init__(self, path: Path) -> None:
        # Scenarios that no layout meets are in neither's margin. Holding them would hobble the baseline.
        case = designer.load_case(path)
        kept = tuple(s for s, can in zip(case.scenarios, Setting(case).goals.attainable, strict=True) if can)
        self.case = case.model_copy(update={"scenarios": kept})
        times = []
        for _ in range(3):
            start = time.process_time()
            self.result = designer.tradeoff(self.case, exact_only=True)
            times.append(time.process_time() - start)
        self.seconds = statistics.median(times)
        front = np.array([(point.cost, -(point.worst_margin_s or 0)) for point in self.result.front])
        self._volume = HV(ref_point=front.max(axis=0) + 0.1 * np.ptp(front, axis=0))
        self._front, self._ours = front, self._volume(front)

    def baseline(
        self, seed: int, tuning: tuple[int, float, float], factors: tuple[int, ...]
    ) -> list[list[float]]:
        """At each multiple of our time: its share of our hypervolume and points; its cheapest compliant."""
        # The fixed equipment alone is a gift, since the exact front starts with it.
        best, cheapest, rows = {self._front[0, 0]: self._front[0, 1]}, np.inf, list[list[float]]()
        for spent, figures in search(Setting(self.case), seed, *tuning):
            for cost, margin, compliant in figures:
                cheapest = min(cheapest, cost) if compliant else cheapest
                best[cost] = min(best.get(cost, np.inf), -margin)
            while spent >= factors[len(rows)] * self.seconds:
                points = np.array(list(best.items()))
                matched = [(points <= ours + np.array([0, 0.1])).all(axis=1).any() for ours in self._front]
                rows.append([self._volume(points) / self._ours, float(np.mean(matched)), cheapest])
                if len(rows) == len(factors):
                    return rows
        raise AssertionError("the search has no end")


def tune(contest: Contest) -> None:
    rows = []
    for tuning in product((20, 40, 100), (1.0, 3.0, 8.0), (0.3, 0.9)):
        volume, _, cheapest = contest.baseline(99, tuning, (20,))[0]
        rows.append([*tuning, f"{volume:.2%}", cheapest])
    report(["Population", "Changes", "Crossover", "Hypervolume", "Cheapest compliant"], rows)


def compare(path: Path, contest: Contest) -> None:
    exact = contest.result
    start = time.process_time()
    searched = designer.tradeoff(contest.case)
    cheapest = next(point.cost for point in searched.alternatives if point.compliant)
    rows = [
        [
            "Exact front",
            f"{contest.seconds:.2f} s",
            "100%",
            "100%",
            exact.front[exact.cheapest_compliant or 0].cost,
        ],
        ["With our default search", f"{time.process_time() - start:.1f} s", "100%", "100%", cheapest],
    ]
    seeds = np.array([contest.baseline(seed, TUNED[path], FACTORS) for seed in range(5)])
    for factor, (volume, matched, cost) in zip(FACTORS, seeds.transpose(1, 2, 0), strict=True):
        rows.append(
            [
                f"NSGA-II on positions, {factor} times as long",
                f"{factor * contest.seconds:.1f} s",
                f"{np.median(volume):.1%} (best {volume.max():.1%})",
                f"{np.median(matched):.0%} (best {matched.max():.0%})",
                f"{np.median(cost):g} (best {cost.min():g})",
            ]
        )
    report([path.stem, "Time", "Hypervolume", "Points matched to 0.1 s", "Cheapest compliant"], rows)


def main() -> None:
    for path in TUNED:
        if "--tune" in sys.argv:
            tune(Contest(path))
        else:
            compare(path, Contest(path))
    if "--tune" not in sys.argv:
        case = designer.load_case(DANISH)
        exact, full = (
            seconds(lambda: designer.tradeoff(case, exact_only=True)),
            seconds(lambda: designer.tradeoff(case), 1),
        )
        print(f"The whole Danish case: front and prices {exact:.1f} s, with the default search {full:.0f} s.")


if __name__ == "__main__":
    main()
