"""A server whose Run and TradeOff do what the case's name says. Run as a module, it is their process."""

import itertools
import os
import sys
import time
from dataclasses import replace
from pathlib import Path

from designer.dynamics.results import RunResult
from designer.errors import refusal
from designer.tradeoffs.results import Progress, TradeOffResult
from server.calls import CALLS, Options


class Greeting(Options):
    greeting: str | None = None


def order(case):
    action, _, path = case.name.partition(" ")
    if Path(path).is_absolute():  # an ordinary name has spaces too
        Path(path).write_text(f"{os.getpid()} {os.getppid()}")
    return action, Path(path)


def run(case, greeting="none"):
    action, path = order(case)
    if action == "spin":
        sum(itertools.repeat(0))  # like compiled code, it never returns to the interpreter
    while action == "wait" and path.exists():
        time.sleep(0.01)
    if action == "fail":
        raise KeyError(case.trains[0].id)
    if action == "swell":
        _held = bytearray(2 * 2**30)
        time.sleep(60)
    answers = {
        "greet": greeting,
        "threads": os.environ["OPENBLAS_NUM_THREADS"],
        "fork": str(hasattr(os, "fork")),
    }
    return RunResult(name=answers.get(action, action), services=())


def stream(case, **_):
    action, _ = order(case)
    for name in itertools.repeat("x" * 2**20) if action == "flood" else ["first", "second"]:
        yield TradeOffResult(name=name, progress=Progress(stage="front", done=0))
    raise refusal(("name",), "is too plain")


def rig():
    CALLS["Run"] = replace(CALLS["Run"], study=run, settings=Greeting)
    CALLS["TradeOff"] = replace(CALLS["TradeOff"], study=stream)


def main():
    from server import main
    from server.workers import forking, spawning

    rig()
    forking.FORK_SERVER = spawning.WORKER = __name__
    main.main()


if __name__ == "__main__":
    from server.workers import working

    rig()
    working.warm_up = lambda: None
    if len(sys.argv) == 3:
        from server.workers.fork_server import main as live
    else:
        from server.workers.spawned import main as live
    live(*map(int, sys.argv[1:]))
