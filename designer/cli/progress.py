"""One line on standard error that says what a command is doing, once it has taken a while."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_S = 0.7


class Stage(Protocol):
    """What a study reports."""

    @property
    def stage(self) -> str: ...
    @property
    def done(self) -> int: ...
    @property
    def total(self) -> int | None: ...


class _Line:
    def __init__(self) -> None:
        self._lock, self._since = threading.Lock(), time.monotonic()
        self._state: tuple[str, int, int | None] = ("starting", 0, None)
        self._bar: Progress | None = None
        self._timer: threading.Timer | None = None

    def wait(self) -> None:
        """A quick command neither shows the line nor loads what draws it."""
        self._timer = threading.Timer(_QUIET_S, self._start)
        self._timer.daemon = True
        self._timer.start()

    def _start(self) -> None:
        with self._lock:
            if self._timer is not threading.current_thread():
                return
            # Beside the work, this thread can take seconds to load what draws the bar.
            first = self._state[0][:35] + " ..."
            print(first, end="\r", file=sys.stderr, flush=True)
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            self._bar = Progress(
                TextColumn("{task.description}", markup=False),
                BarColumn(bar_width=20),
                TimeElapsedColumn(),
                console=Console(stderr=True),
                transient=True,
                refresh_per_second=4,
                redirect_stdout=False,
                redirect_stderr=False,
                get_time=time.monotonic,
            )
            self._bar.add_task("", total=None)
            self._draw(self._bar)
            print(" " * len(first), end="\r", file=sys.stderr, flush=True)
            self._bar.start()

    def _draw(self, bar: "Progress") -> None:
        what, done, total = self._state
        (task,) = bar.tasks
        task.description = what + (f": {done} of {total}" if total else f": {done}" if done else "")
        task.completed, task.total, task.start_time = done, total or None, self._since

    def show(self, what: str, done: int, total: int | None) -> None:
        with self._lock:
            self._state = what, done, total
            if self._bar:
                self._draw(self._bar)

    def clear(self) -> None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
            if self._bar:
                self._bar.stop()
            self._timer = self._bar = None


_line: _Line | None = None


@contextmanager
def shown() -> Iterator[None]:
    """At a terminal only: in a log it would be noise."""
    global _line
    if sys.stderr.isatty():
        _line = _Line()
        _line.wait()
    try:
        yield
    finally:
        end()


def show(what: str, done: int = 0, total: int | None = None) -> None:
    if _line:
        _line.show(what, done, total)


def follow(step: Stage) -> None:
    show(step.stage, step.done, step.total)


def tell(text: str) -> None:
    """Prints on standard error while the work goes on."""
    if _line:
        _line.clear()
    print(text, file=sys.stderr)
    if _line:
        _line.wait()


def end() -> None:
    """Before the result is printed."""
    global _line
    if _line:
        _line.clear()
    _line = None
