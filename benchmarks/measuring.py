"""Timing and memory, and the table that reports them."""

import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from designer.files.examples import example_files

DANISH = example_files()["naestved-nykobing"]

# Linux only. getrusage would count the memory of the process that started this one.
_PEAK = """
import pathlib, re, sys
from designer.cli import main
main(sys.argv[1:])
print(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1], file=sys.stderr)
"""


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def command(*arguments: str | Path) -> float:
    """Run `sigdesign` in a new process, and return its peak memory in MB."""
    done = subprocess.run(
        [sys.executable, "-c", _PEAK, *arguments], capture_output=True, text=True, check=True
    )
    if not done.stderr.strip().isdigit():
        raise RuntimeError(done.stderr)
    return int(done.stderr) / 1e3


def report(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print(f"Python {platform.python_version()}, {platform.machine()}\n")
    for row in [columns, ["---"] * len(columns), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()
