"""The slowest studies beside another release: python -m benchmarks.speed FOLDER [--seeds N]

FOLDER is a checkout of that release. Times are processor times, the least of a few runs taken in turns, so
that both meet the same load. `--seeds` also compares the Danish search on that many seeds. Unix only.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pymoo.indicators.hv import HV

from benchmarks.large_cases import many_scenarios, plain
from benchmarks.measuring import DANISH, report

HERE = Path(__file__).parents[1]
TWO_WAY = HERE / "tests" / "placement" / "slow-two-way.yaml"

_IN_PROCESS = """
import json, sys, time, designer
study, case = getattr(designer, sys.argv[1]), designer.load_case(sys.argv[2])
start = time.process_time()
result = study(case, **json.loads(sys.argv[3]))
print(time.process_time() - start)
print(result.model_dump_json())
"""


class Job(NamedTuple):
    name: str
    study: str
    case: Path
    flags: tuple[str, ...] = ()
    options: str = "{}"


def _python(folder: Path, *arguments: str | Path) -> tuple[float, str]:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start, environment = used(), os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True)
    if done.returncode > 1 or b"Traceback" in done.stderr:
        raise RuntimeError(done.stderr.decode())
    return used() - start, done.stdout.decode()


def _in_process(folder: Path, job: Job) -> tuple[float, dict[str, Any]]:
    seconds, result = _python(folder, "-c", _IN_PROCESS, job.study, job.case, job.options)[1].split("\n", 1)
    return float(seconds), json.loads(result)


def _outcome(result: dict[str, Any]) -> str:
    if "front" not in result:
        return f"cost {result['cost']:g}, bound {result['lower_bound']:g}"
    return f"{len(result['front'])} points, the last at {result['front'][-1]['cost']:g}"


def _beside(other: Path, job: Job, repeats: int) -> list[object]:
    times, outcomes = np.empty((repeats, 2, 2)), ["", ""]
    for turn in times:
        for i, folder in enumerate((other, HERE)):
            turn[0, i] = _python(folder, "-m", "designer", job.study, job.case, *job.flags)[0]
            turn[1, i], result = _in_process(folder, job)
            outcomes[i] = _outcome(result)
    cells = [f"{then:.1f} s, {now:.1f} s: {then / now:.1f} times" for then, now in times.min(axis=0)]
    return [job.name, *cells, "; ".join(outcomes)]


def _hypervolumes(other: Path, seed: int) -> list[object]:
    """Of the alternatives, up to one reference point, a tenth beyond the worst of both."""
    job = Job("", "tradeoff", DANISH, options=json.dumps({"seed": seed}))
    results = (_in_process(folder, job)[1] for folder in (other, HERE))
    then, now = (np.array([point["objective_values"] for point in r["alternatives"]]) for r in results)
    both = np.vstack([then, now])
    volume = HV(ref_point=both.max(axis=0) + 0.1 * np.ptp(both, axis=0))
    return [seed, f"{volume(now) / volume(then):.4f}", np.array_equal(then, now)]


def _thinned(folder: Path, km: int) -> list[object]:
    (path := folder / f"{km}.json").write_text(json.dumps(plain(km)))
    job = Job("", "tradeoff", path, options='{"exact_only": true, "max_points": 20}')
    seconds, result = _in_process(HERE, job)
    return [km, f"{seconds:.1f} s", result["front"][-1]["boards"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=lambda name: Path(name).resolve())
    parser.add_argument("--seeds", type=int, default=0)
    parser.add_argument("--repeats", type=int, default=2)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        # Both run from compiled bytecode, as an installed program does.
        folder = Path(name)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        for release in (asked.folder, HERE):
            _python(
                release, "-m", "designer", "tradeoff", HERE / "tests/examples/loop.yaml", "--generations=1"
            )
        (hundred := folder / "hundred.json").write_text(json.dumps(many_scenarios(30, 100)))
        jobs = [
            Job("Danish `tradeoff`", "tradeoff", DANISH),
            Job("100 scenarios", "tradeoff", hundred, ("--exact-only",), '{"exact_only": true}'),
            Job("Short blocks both ways", "design", TWO_WAY),
        ]
        rows = [_beside(asked.folder, job, asked.repeats) for job in jobs]
        report(["Case", "Command: then, now", "In process", "Result: then; now"], rows)
        rows = [_hypervolumes(asked.folder, seed) for seed in range(asked.seeds)]
        report(["Seed", "Hypervolume, now to then", "The same figures"], rows)
        rows = [_thinned(folder, km) for km in (100, 300, 1000)]
        report(["Line, km", "20 points", "Boards at the end"], rows)


if __name__ == "__main__":
    main()
