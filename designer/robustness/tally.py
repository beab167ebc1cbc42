"""Estimates and confidence intervals from any number of runs, in constant memory."""

import numpy as np
from scipy.special import stdtrit

from designer.robustness.measures import RunFigures
from designer.robustness.results import Measure
from designer.units import Floats

_PERCENTILES = (50, 90, 95, 99)
_BATCHES = 10
_BINS_S = np.append(np.arange(0, 600, 0.5), np.geomspace(600, 1e6, 1500))


class _Mean:
    """Welford's running mean and variance."""

    def __init__(self) -> None:
        self.count, self.mean, self._squares = 0, 0.0, 0.0

    def add(self, value: float) -> None:
        self.count += 1
        step = value - self.mean
        self.mean += step / self.count
        self._squares += step * (value - self.mean)

    def measure(self, name: str, value: float | None = None) -> Measure:
        """Student's interval, round `value` if that is given."""
        value = self.mean if value is None else value
        if self.count < 2:
            return Measure(name=name, value=round(value, 3), low=None, high=None)
        half = (
            float(stdtrit(self.count - 1, 0.975))
            * (max(self._squares, 0) / (self.count - 1) / self.count) ** 0.5
        )
        top = 100 if name.startswith("punctuality") else np.inf
        low, high = max(value - half, min(value, 0)), min(value + half, top)
        return Measure(name=name, value=round(value, 3), low=round(low, 3), high=round(high, 3))


class Tally:
    """Runs must be added in their order, so that rounding does not depend on where they ran."""

    def __init__(self, threshold_s: float) -> None:
        self.runs = self.cut_short = self.fell_back = 0
        self.exit_delays: Floats = np.zeros(1)
        self._threshold_s, self._punctual = threshold_s, _Mean()
        self._means: dict[str, _Mean] = {}
        self._counts = np.zeros((_BATCHES, len(_BINS_S) + 1), np.int64)

    def add(self, figures: RunFigures) -> None:
        for name, value in figures.values.items():
            self._means.setdefault(name, _Mean()).add(value)
        self._punctual.add(100 * float((figures.arrival_delays <= self._threshold_s).mean()))
        np.add.at(self._counts[self.runs % _BATCHES], _BINS_S.searchsorted(figures.exit_delays - 1e-3), 1)
        self.exit_delays = self.exit_delays + figures.exit_delays
        self.runs += 1
        self.cut_short += figures.cut_short
        self.fell_back += figures.fell_back

    def mean(self, name: str) -> float:
        return round(self._means[name].mean, 3)

    def punctuality(self) -> Measure:
        return self._punctual.measure("punctuality_percent")

    def measures(self) -> tuple[Measure, ...]:
        return (
            *(mean.measure(name) for name, mean in self._means.items()),
            *map(self._percentile, _PERCENTILES),
        )

    def _percentile(self, percent: int) -> Measure:
        """Of all exit delays together; the interval comes from the spread between ten batches of runs."""

        def of(counts: np.ndarray) -> float:
            total = np.cumsum(counts)
            return float(_BINS_S[min(int(total.searchsorted(total[-1] * percent / 100)), len(_BINS_S) - 1)])

        batches = _Mean()
        for counts in self._counts[: self.runs]:
            batches.add(of(counts))
        return batches.measure(f"delay_p{percent}_s", of(self._counts.sum(axis=0)))
