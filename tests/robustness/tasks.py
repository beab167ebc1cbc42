"""Work for the tests of worker processes. Run as a module, it is a study that never ends."""

import itertools
import os
import sys
import time
from pathlib import Path

from designer.errors import refusal
from designer.workers import executor


def build():
    return do


def do(task):
    action, argument = task
    if action in ("spin", "sleep", "meet"):
        (Path(argument) / str(os.getpid())).touch()
    if action == "spin":
        sum(itertools.repeat(0))  # like compiled code, it never returns to the interpreter
    if action == "sleep":
        time.sleep(600)
    while action == "meet" and len(os.listdir(argument)) < int(Path(argument).name):
        time.sleep(0.2)
    if action == "die":
        os._exit(9)
    if action == "swell":
        bytearray(2**60)
    if action == "refuse":
        raise refusal(("runs",), argument)
    if action == "print":
        print(argument, flush=True)
    return argument


if __name__ == "__main__":
    from tests.robustness import tasks

    try:
        with executor(tasks.build, do, 2) as each:
            list(each([sys.argv[1:]] * 20))
    except KeyboardInterrupt:
        sys.exit(130)
