"""Utrecht to Den Bosch under each system and policy, 50 runs each: python -m benchmarks.robustness"""

from typing import get_args

import designer
from benchmarks.measuring import report
from designer.capacities.systems import SYSTEM_NAMES
from designer.files.examples import LAYOUTS, example_files
from designer.robustness.results import Measure, Policy

MEASURES = [
    "max_knock_on_s",
    "mean_knock_on_s",
    "mean_arrival_delay_s",
    "punctuality_3_min_percent",
    "dynamic_consumption_percent",
]


def text(measure: Measure) -> str:
    return f"{measure.value:.1f} ± {measure.value - (measure.low or 0):.1f}"


def main() -> None:
    case, rows = designer.load_case(example_files()["utrecht-den-bosch"]), []
    long, short = map(designer.load_layout, example_files(LAYOUTS).values())
    variants = [
        *((system, system, long) for system in SYSTEM_NAMES),
        ("etcs_l2, short blocks", SYSTEM_NAMES[0], short),
    ]
    for policy in get_args(Policy):
        for name, system, layout in variants:
            result = designer.simulate(case, layout, system=system, policy=policy, runs=50)
            rows.append([policy, name, *(text(result.measure(key)) for key in MEASURES), result.cut_short])
    report(["Policy", "System", *MEASURES, "Cut short"], rows)


if __name__ == "__main__":
    main()
