"""The server's signals and standard streams. A stream that is closed or full loses text and stops nothing."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from designer.processes import STOP_SIGNALS, discard


@contextmanager
def on_stop_signals(handle: Callable[[int], object]) -> Iterator[None]:
    numbers = [getattr(signal, name) for name in STOP_SIGNALS if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda number, _: handle(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def say(line: str, *, err: bool = False, end: str = "\n") -> None:
    if (stream := sys.stderr if err else sys.stdout) is None:
        return
    try:
        print(line, end=end, file=stream, flush=True)
    except OSError:
        discard(stream.fileno())  # or Python would try again as it exits, and change the status
