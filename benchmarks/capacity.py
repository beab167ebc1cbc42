"""UIC 406 compression of a long day, and the Utrecht figures: python -m benchmarks.capacity

The baseline is the least work that any method has: the same study with a single train.
"""

from functools import partial

import designer
from benchmarks.lines import long_line
from benchmarks.measuring import report, seconds
from designer.files.examples import LAYOUTS, example_files


def day(trains: int) -> designer.Case:
    """100 km on which, every 864 s, a freight train is passed in a loop and two more trains follow."""
    data = long_line(5, both_ways=False)
    data["trains"][1] = data["trains"][0] | {"id": "EG", "max_kmh": 190}
    data["services"][2] |= {"route": ["main", "L2", "main"], "stops": [{"km": 50.7, "dwell_s": 180}]}
    group = [("freight-up", 0), ("through-up", 200), ("through-up", 560), ("through-up", 710)]
    departures = [
        {"service": group[i % 4][0], "at_s": 864 * (i // 4) + group[i % 4][1]} for i in range(trains)
    ]
    timetable = {"period_s": 864 * -(-trains // 4), "departures": departures}
    return designer.parse_case(data | {"scenarios": data["scenarios"][:1], "timetable": timetable})


def speed() -> None:
    layout, rows = designer.design(day(4)).layout, []
    for trains in (1, 100, 400, 1600):
        studies = (
            partial(designer.capacity, day(trains), layout, system=s) for s in ("etcs_l2", "moving_block")
        )
        rows.append([trains, *(f"{seconds(study):.2f} s" for study in studies)])
    report(["Trains", "Level 2", "Moving block"], rows)


def utrecht() -> None:
    case = designer.load_case(example_files()["utrecht-den-bosch"])
    layouts = {name: designer.load_layout(path) for name, path in example_files(LAYOUTS).items()}
    rows = []
    for name, layout in (layouts | {"designed": designer.design(case).layout}).items():
        variants = designer.capacity(case, layout, compare=True).comparison
        rows.append(
            [name, len(layout.boards), *(f"{v.occupancy_percent:.1f} % ({v.conflicts})" for v in variants)]
        )
    report(["Layout", "Boards", *(variant.system for variant in variants)], rows)


if __name__ == "__main__":
    speed()
    utrecht()
