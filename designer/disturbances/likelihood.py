"""Maximum likelihood for each family, as a case draws from it.

A draw is zero when the disturbance does not strike, and also when it strikes below zero. The likelihood of
a zero counts both, so a family that reaches below zero gives back the share of zeros that was observed.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr

from designer.case.disturbances import LARGEST, Family
from designer.units import Floats

_LOG_ROOT_TAU = math.log(math.tau) / 2


class Law(NamedTuple):
    parameters: dict[str, float]
    log_density: Callable[[Floats], Floats]
    survival: Callable[[Floats], Floats]


class Sample(NamedTuple):
    late: Floats
    """The observations above zero, rising and not all equal."""
    size: int
    """With the others."""

    def probability(self, law: Law) -> float:
        """The likeliest, given the other parameters."""
        share = len(self.late) / self.size
        return share / max(_above_zero(law), share)

    def log_likelihood(self, law: Law) -> float:
        probability, zeros = self.probability(law), self.size - len(self.late)
        of_late = len(self.late) * math.log(probability) + float(law.log_density(self.late).sum())
        return of_late + (zeros * math.log1p(-probability * _above_zero(law)) if zeros else 0.0)

    def ks_distance(self, law: Law) -> float:
        fitted = self.probability(law) * law.survival(self.late)
        observed = np.arange(len(self.late), -1, -1) / self.size
        at_zero = abs(self.probability(law) * _above_zero(law) - observed[0])
        return float(max(at_zero, np.max(observed[:-1] - fitted), np.max(fitted - observed[1:])))


def _above_zero(law: Law) -> float:
    return float(law.survival(np.zeros(1))[0])


def _likeliest(
    sample: Sample,
    law_of: Callable[..., Law],
    starts: Sequence[Sequence[float]],
    bounds: Sequence[tuple[float, float]],
) -> Law:
    def cost(point: Floats) -> float:
        found = -sample.log_likelihood(law_of(*point)) / sample.size
        return found if math.isfinite(found) else 1e300

    def search(start: Sequence[float]) -> tuple[float, tuple[float, ...]]:
        first = np.clip(start, *np.transpose(bounds))
        simplex = np.vstack([first, first - 0.2 * np.eye(len(first))])
        options = {"initial_simplex": simplex, "xatol": 1e-5, "fatol": 1e-9}
        found = minimize(cost, first, method="Nelder-Mead", bounds=bounds, options=options)
        return found.fun, tuple(found.x)

    with np.errstate(all="ignore"):
        return law_of(*min(map(search, starts))[1])


def _exponential(sample: Sample) -> Law:
    mean = float(sample.late.mean())
    return Law({"mean": mean}, lambda x: -x / mean - math.log(mean), lambda x: np.exp(-x / mean))


def _lognormal(sample: Sample) -> Law:
    logs = np.log(sample.late)
    mu, sigma = float(logs.mean()), float(logs.std())
    mean = math.exp(mu + sigma**2 / 2)
    return Law(
        {"mean": mean, "sd": mean * math.sqrt(math.expm1(sigma**2))},
        lambda x: -(((np.log(x) - mu) / sigma) ** 2) / 2 - np.log(x * sigma) - _LOG_ROOT_TAU,
        lambda x: ndtr((mu - np.log(np.maximum(x, 1e-300))) / sigma),
    )


def _normal(sample: Sample) -> Law:
    centre, spread = float(sample.late.mean()), float(sample.late.std())

    def law_of(offset: float, log_sd: float) -> Law:
        mean, sd = centre + offset * spread, spread * math.exp(log_sd)
        return Law(
            {"mean": mean, "sd": sd},
            lambda x: -(((x - mean) / sd) ** 2) / 2 - math.log(sd) - _LOG_ROOT_TAU,
            lambda x: ndtr((mean - x) / sd),
        )

    return _likeliest(sample, law_of, [(0, 0)], [(-50, 50), (-5, 5)])


def _weibull(sample: Sample) -> Law:
    least, second = map(float, np.unique(sample.late)[:2])
    centre, spread = float(sample.late.mean()), float(sample.late.std())
    # With a shape below 1 the likelihood grows without bound as the shift nears the least observation.
    highest = max(least - (second - least), 0.0)

    def law_of(log_shape: float, log_mean: float, lowered: float) -> Law:
        shape, shift = math.exp(log_shape), highest - lowered * spread
        # Searching by the mean, not the scale, keeps the three directions nearly independent.
        scale = min((centre - shift) * math.exp(log_mean) / math.gamma(1 + 1 / shape), LARGEST)

        def log_density(x: Floats) -> Floats:
            logs = np.log((x - shift) / scale)
            return math.log(shape / scale) + (shape - 1) * logs - np.exp(shape * logs)

        return Law(
            {"shape": shape, "scale": scale, "shift": shift},
            log_density,
            lambda x: np.exp(-((np.maximum(x - shift, 0) / scale) ** shape)),
        )

    bounds = [(math.log(0.1), math.log(50)), (-10, 10), (0, 50)]
    return _likeliest(sample, law_of, [(0, 0, 0.05), (1, 0, 1)], bounds)


ESTIMATORS: dict[Family, Callable[[Sample], Law]] = {
    "exponential": _exponential,
    "weibull": _weibull,
    "lognormal": _lognormal,
    "normal": _normal,
}
