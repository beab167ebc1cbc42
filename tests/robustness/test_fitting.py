import numpy as np
import pytest
from scipy import stats

import designer
from tests.robustness.test_drawing import entries


def delays(values, **group):
    return [designer.Observation(delay_s=value, **group) for value in values]


@pytest.mark.parametrize(
    "law",
    [
        {"distribution": "exponential", "mean": 60, "probability": 0.4},
        {"distribution": "weibull", "shape": 1.6, "scale": 90, "shift": 30, "probability": 0.7},
        {"distribution": "weibull", "shape": 0.7, "scale": 50, "shift": 20},
        {"distribution": "lognormal", "mean": 80, "sd": 70, "probability": 0.5},
        {"distribution": "normal", "mean": 100, "sd": 20},
        {"distribution": "normal", "mean": 60, "sd": 50, "probability": 0.8},
    ],
)
def test_known_parameters_are_recovered(law):
    fits = designer.fit(delays(entries(law, 5000))).groups[0].fits
    own = next(found for found in fits if found.parameters.distribution == law["distribution"])
    for key in law.keys() - {"distribution"}:
        assert getattr(own.parameters, key) == pytest.approx(law[key], rel=0.08), key
    assert own.ks_distance < 0.02
    assert [found.aic for found in fits] == sorted(found.aic for found in fits)
    assert own.aic < fits[0].aic + 4  # Weibull can mimic two of the others


def test_the_figures_are_scipy_s():
    values = np.random.default_rng(1).weibull(2, 300).round(4) * 100 + 40
    for family, law in [("weibull", stats.weibull_min), ("normal", stats.norm)]:
        (found,) = designer.fit(delays(values), distribution=family).groups[0].fits
        best = law.fit(values, *([2] if family == "weibull" else []), loc=30, scale=100)
        assert found.aic == pytest.approx(2 * (len(best) + law.nnlf(best, values)), abs=0.5)
        assert found.ks_distance == pytest.approx(stats.kstest(values, law(*best).cdf).statistic, abs=0.005)


def test_running_times_give_percent_and_early_ones_the_probability():
    rows = [designer.Observation(running_time_s=200 + extra, least_time_s=200) for extra in range(-9, 31)]
    law = designer.fit(rows, distribution="exponential").disturbances[0].running_percent
    assert (law.mean, law.probability) == (7.75, 0.75)


def test_many_measured_values_are_thinned_and_not_cut():
    (found,) = designer.fit(delays(range(1, 5001)), distribution="measured").groups[0].fits
    assert (len(found.parameters.values), found.parameters.cap) == (1000, 5000)
    assert 0 < found.ks_distance <= 0.001


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values",
    [[1e-4] * 5 + [1e6] * 5, [1e6] * 20 + [1e6 - 1e-4], [60] * 30 + [120] + [0] * 900, [1e-4] * 99 + [1e6]],
)
def test_awkward_samples_still_fit(values):
    assert all(0 <= found.ks_distance <= 1 for found in designer.fit(delays(values)).groups[0].fits)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([], {}, "observations: must not be empty"),
        (delays([0, -3, 5], service="IC"), {}, "service 'IC': too few; .* at least 10 .* has 1 of 3"),
        (delays([0] + [30] * 12), {}, "are equal, at 30"),
        (delays(range(20)), {"kind": "running_percent"}, "kind: .* observations of running_time_s"),
        (delays(range(20)), {"distribution": "gamma"}, "distribution: should be"),
        (delays([1e-4, 1e6] * 5), {"distribution": "lognormal"}, "out of range"),
        ([{"delay_s": 1}, {"running_time_s": 9, "least_time_s": 8}], {}, r"observations\[1\]: .* mixed"),
        ([{"running_time_s": 9}], {}, "needs either delay_s, or"),
        ([{"running_time_s": 600, "least_time_s": 10}], {}, "both should be in seconds"),
    ],
)
def test_refusals(rows, options, message):
    with pytest.raises(designer.InputError, match=message):
        designer.fit(rows, **options)
