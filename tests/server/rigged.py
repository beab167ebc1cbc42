"""A server whose Run and TradeOff do what the case's name says. Run as a module, it is their fork server."""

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
        bytearray(2 * 2**30)
    answers = {"greet": greeting, "threads": os.environ["OPENBLAS_NUM_THREADS"]}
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
    from server.workers import handles

    rig()
    handles.FORK_SERVER = __name__
    main.main()


if __name__ == "__main__":
    from server.workers import fork_server

    rig()
    fork_server._warm_up = lambda: None
    fork_server.main(*map(int, sys.argv[1:]))
