"""Design speed and memory, beside the plain backward pass: python -m benchmarks.design"""

import json
import tempfile
from pathlib import Path

import designer
from benchmarks.lines import STATION_KM, long_line
from benchmarks.measuring import DANISH, command, report, seconds


def measure(name: str, path: Path, repeats: int) -> tuple[list[object], float]:
    case = designer.load_case(path)
    exact, backward = designer.design(case), designer.design(case, method="backward")
    time = seconds(lambda: designer.design(case), repeats)
    return [
        name,
        len(case.scenarios),
        f"{time:.2f} s",
        f"{seconds(lambda: command('design', path), repeats):.2f} s",
        f"{command('design', path):.0f} MB",
        f"{exact.cost:g} (bound {exact.lower_bound:g})",
        f"{backward.cost:g}, {sum(s.status == 'missed' for s in backward.scenarios)} missed",
        f"{seconds(lambda: designer.design(case, method='backward'), repeats):.2f} s",
    ], time


def main() -> None:
    rows, times = [measure("Danish case", DANISH, 5)[0]], []
    with tempfile.TemporaryDirectory() as folder:
        for stations in (5, 50):
            path = Path(folder) / "line.json"
            path.write_text(json.dumps(long_line(stations)))
            row, time = measure(f"{stations * STATION_KM:,} km, {stations} stations", path, 5)
            rows.append(row)
            times.append(time)
    columns = [
        "Case",
        "Scenarios",
        "In process",
        "Command",
        "Peak memory",
        "Cost",
        "Backward cost",
        "Its time",
    ]
    report(columns, rows)
    print(f"Ten times the line takes {times[1] / times[0]:.1f} times as long.")


if __name__ == "__main__":
    main()
