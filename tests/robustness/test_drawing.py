import pickle

import numpy as np
import pytest
from scipy import stats

import designer
from designer.disturbances.drawing import Drawer, draws
from tests.support import ROOT, example, refused

EXPONENTIAL = {"distribution": "exponential", "mean": 60}


def disturbed(*rows):
    return example("plain") | {"disturbances": list(rows)}


def entries(law, count=3000):
    drawer = Drawer(designer.parse_case(disturbed({"entry_delay_s": law})))
    return np.array([drawer.draws("through", 0, (1, i)).entry_s for i in range(count)])


def always(value):
    return {"distribution": "measured", "values": [value]}


@pytest.mark.parametrize(
    ("law", "reference"),
    [
        (EXPONENTIAL, stats.expon(scale=60)),
        ({"distribution": "weibull", "shape": 1.4, "scale": 80, "shift": 9}, stats.weibull_min(1.4, 9, 80)),
        (
            {"distribution": "lognormal", "mean": 50, "sd": 50},
            stats.lognorm(np.log(2) ** 0.5, 0, 50 / 2**0.5),
        ),
        ({"distribution": "normal", "mean": 100, "sd": 10}, stats.norm(100, 10)),
    ],
)
def test_draws_follow_their_distribution(law, reference):
    drawn = entries(law | {"probability": 0.7})
    assert np.mean(drawn > 0) == pytest.approx(0.7, abs=0.03)
    assert stats.kstest(drawn[drawn > 0], reference.cdf).pvalue > 0.01


def test_draws_lie_between_zero_and_the_cap():
    law = {"distribution": "measured", "values": [9000, -5, 20]}
    assert set(entries(law, 100)) == {0, 20, 3600}
    assert set(entries(law | {"cap": 15}, 100)) == {0, 15}
    assert not entries(law | {"probability": 0}, 100).any()
    case = designer.parse_case(disturbed({"running_percent": always(500)}))
    assert draws(case, "through", 0, [0]).running_percent == 100


@pytest.mark.parametrize(
    "law",
    [
        {"distribution": "lognormal", "mean": 5e-324, "sd": 1e6},
        {"distribution": "lognormal", "mean": 1e6, "sd": 5e-324},
        {"distribution": "weibull", "shape": 0.05, "scale": 1e6},
    ],
)
def test_extreme_parameters_stay_finite(law):
    assert np.isfinite(entries(law, 200)).all()


def test_the_narrowest_row_holds_for_each_kind():
    rows = [
        {"service": "through", "entry_delay_s": always(1)},
        {"train": example("plain")["services"][0]["train"], "entry_delay_s": always(2), "dwell_s": always(3)},
        {"entry_delay_s": always(4), "dwell_s": always(5), "departure_s": always(6)},
    ]
    for order in (rows, rows[::-1]):
        drawn = draws(designer.parse_case(disturbed(*order)), "through", 1, [0])
        assert (drawn.entry_s, *drawn.dwell_s, *drawn.departure_s, drawn.running_percent) == (1, 3, 6, 0)


def test_changes_leave_the_random_numbers_alone():
    assert entries(EXPONENTIAL | {"mean": 120}, 50) == pytest.approx(2 * entries(EXPONENTIAL, 50))
    assert (entries(EXPONENTIAL | {"probability": 0.5}, 50) <= entries(EXPONENTIAL, 50)).all()
    alone = designer.parse_case(disturbed({"dwell_s": EXPONENTIAL}))
    both = designer.parse_case(disturbed({"dwell_s": EXPONENTIAL, "departure_s": EXPONENTIAL}))
    drawn = pickle.loads(pickle.dumps(Drawer(both))).draws("through", 5, np.array([1, 23]))
    assert list(draws(alone, "through", 3, (1, 23)).dwell_s) == list(drawn.dwell_s[:3])
    assert len({*drawn.dwell_s, *drawn.departure_s, *draws(both, "through", 5, (12, 3)).dwell_s}) == 15


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"dwell_s": EXPONENTIAL | {"mean": -1}}, "dwell_s: exponential needs a mean above 0, not -1"),
        ({"dwell_s": EXPONENTIAL | {"sd": 1}}, "exponential takes mean, not sd"),
        ({"dwell_s": EXPONENTIAL | {"probability": 2}}, "probability: should be less than or equal to 1"),
        ({"dwell_s": {"distribution": "weibull", "shape": 1}}, "weibull needs scale"),
        ({"dwell_s": {"distribution": "normal", "mean": 0, "sd": 0}}, "sd: should be greater than 0"),
        ({"dwell_s": {"distribution": "measured", "values": []}}, "measured needs values"),
        ({"dwell_s": {"distribution": "gamma"}}, "distribution: should be 'exponential'"),
        ({"service": "thru", "dwell_s": EXPONENTIAL}, "did you mean 'through'?"),
        ({"service": "through", "train": "x", "dwell_s": EXPONENTIAL}, "give service or train, not both"),
        ({"service": "through"}, "needs at least one of"),
        ({"entry_delay_s": EXPONENTIAL}, "disturbances[0] gives it for the same trains"),
    ],
)
def test_refusals(row, message):
    assert message in refused(disturbed({"entry_delay_s": EXPONENTIAL}, row))


@pytest.mark.parametrize("name", ["case.xlsx", "tables"])
def test_the_longest_measured_list_survives_tables(name, tmp_path):
    values = np.random.default_rng(0).normal(0, 1e-5, 1000).tolist()
    case = designer.parse_case(disturbed({"dwell_s": {"distribution": "measured", "values": values}}))
    designer.save_case(case, tmp_path / name)
    assert designer.load_case(tmp_path / name) == case


def test_utrecht_comes_near_the_paper():
    case = designer.load_case(ROOT / "cases" / "utrecht-den-bosch.yaml")
    drawer, trains = Drawer(case), list(enumerate(case.timetable.departures))
    delays = np.array(
        [[drawer.draws(d.service, 0, (run, i)).entry_s for i, d in trains] for run in range(1000)]
    )
    assert np.mean(delays > 180) == pytest.approx(0.12, abs=0.01)
    assert np.median(delays.reshape(20, -1).max(axis=1)) == pytest.approx(832, rel=0.1)  # of 50 runs each
