"""One result of each kind, with its optional parts filled."""

from functools import cache

import designer
from tests.support import EXAMPLES, example

DELAYS = [0, 2, 4, 11, 19, 26, 38, 52, 75, 110, 190]
OBSERVED = [designer.Observation(service=s, delay_s=d) for s in ("through", "freight") for d in DELAYS]


@cache
def case():
    departures = [{"service": "freight", "at_s": 0}, {"service": "through", "at_s": 420}]
    data = example("loop") | {
        "assumptions": ["The loop is level."],
        "credit": "Made up for this test",
        "timetable": {"period_s": 1200, "departures": [*departures, {"service": "through", "at_s": 450}]},
        "disturbances": [{"entry_delay_s": {"distribution": "exponential", "mean": 40}}],
        "rules": {"balise_groups": [{"before_board_m": 250}]},
    }
    return designer.parse_case(data)


@cache
def roomy():
    return case().changed({"timetable.departures[2].at_s": 1000})


@cache
def layout():
    return designer.design(case()).layout


def sparse():
    return designer.Layout(boards=layout().boards[::2])


def scheme():
    return designer.load_case(EXAMPLES / "junction.yaml")


STUDIES = {
    "design": lambda api: api.design(case(), blocks=True, verify=True),
    "design for a timetable": lambda api: api.design(case(), for_timetable=True),
    "design that misses": lambda api: api.design(case().changed({"scenarios.A.headway_s": 30})),
    "check": lambda api: api.check(case(), sparse(), blocks=True, counters_follow=True),
    "routes": lambda api: api.routes(case(), layout()),
    "schedules": lambda api: api.schedules(case(), layout(), compare=sparse()),
    "tradeoff": lambda api: api.tradeoff(case(), generations=2, population=10, point=1),
    "capacity": lambda api: api.capacity(case(), layout(), stairs=True, compare=True),
    "capacity with sub-sections": lambda api: api.capacity(case(), layout(), system="hybrid_l3", within_s=30),
    "capacity of a network": lambda api: api.capacity(scheme(), designer.design(scheme()).layout),
    "simulate": lambda api: api.simulate(
        roomy(), layout(), runs=2, punctuality_target_percent=50, buffers_s=[60], supplements_percent=[5]
    ),
    "fit": lambda api: api.fit(OBSERVED),
    "run": lambda api: api.run(case()),
    "curves": lambda api: api.curves(case()),
    "plan": lambda api: api.plan(case(), layout()),
    "report": lambda api: api.report(designer.load_case(EXAMPLES / "plain.yaml")),
    "import": lambda api: api.import_files(
        EXAMPLES / "imports/signs.railml", EXAMPLES / "imports/train.json"
    ),
    "layout": lambda api: layout(),
    "case": lambda api: case(),
}


@cache
def result_of(name):
    return STUDIES[name](designer)
