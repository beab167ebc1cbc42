"""Checking the Danish case, beside the same kernel uncompiled: python -m benchmarks.check"""

import os
import subprocess
import sys
import tempfile

import designer
from benchmarks.measuring import DANISH, command, report, seconds

_ONE_SCENARIO = f"""
import time, designer, designer.simulation.pair
case = designer.load_case({str(DANISH)!r})
layout, one = designer.design(case).layout, case.model_copy(update={{"scenarios": case.scenarios[:1]}})
for _ in range(2):
    start = time.perf_counter()
    designer.check(one, layout)
    print(time.perf_counter() - start)
"""


def one_scenario(**environment: str) -> list[float]:
    """The first and the second check in a new process."""
    printed = subprocess.check_output([sys.executable, "-c", _ONE_SCENARIO], env=os.environ | environment)
    return [float(line) for line in printed.split()]


def main() -> None:
    case = designer.load_case(DANISH)
    result = designer.design(case, verify=True)
    with tempfile.TemporaryDirectory() as folder:
        with open(saved := f"{folder}/design.json", "w", encoding="utf-8") as file:
            file.write(result.model_dump_json())
        compiling, compiled = one_scenario(NUMBA_CACHE_DIR=folder)
        times = {
            "Danish case, in process": seconds(lambda: designer.check(case, result.layout)),
            "Danish case, as a command": seconds(lambda: command("check", DANISH, saved)),
            "Compiling, once after installation": compiling - compiled,
            "One scenario, compiled": compiled,
            "One scenario, interpreted": one_scenario(NUMBA_DISABLE_JIT="1")[1],
        }
    report(["Check", "Time"], [[name, f"{time:.2f} s"] for name, time in times.items()])


if __name__ == "__main__":
    main()
