"""Where independent pieces of work run. Results come back in order, so the place makes no difference."""

import multiprocessing
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from designer.limits import Limits, current, within

Task = TypeVar("Task")
Result = TypeVar("Result")

_worker: list[tuple[Callable[[Any], Any], Limits]] = []


@contextmanager
def in_processes(
    build: Callable[[], Callable[[Task], Result]], workers: int
) -> Iterator[Callable[[Sequence[Task]], Iterable[Result]]]:
    """Each process calls `build` once, which must pickle, and then what it returned on each task."""
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start, (build, current()))
    try:
        yield lambda tasks: pool.map(_work, tasks, chunksize=max(len(tasks) // (4 * workers), 1))
    finally:
        pool.shutdown(cancel_futures=True)


def _start(build: Callable[[], Callable[[Any], Any]], limits: Limits) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with within(limits):
        _worker.append((build(), limits))


def _work(task: Any) -> Any:
    work, limits = _worker[0]
    with within(limits):
        return work(task)
