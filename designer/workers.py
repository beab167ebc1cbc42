"""Where independent pieces of work run. Results come back in order, so the place makes no difference."""

import multiprocessing
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_worker: list[Callable[[Any], Any]] = []


@contextmanager
def in_processes(
    build: Callable[[], Callable[[Task], Result]], workers: int
) -> Iterator[Callable[[Sequence[Task]], Iterable[Result]]]:
    """Each process calls `build` once, which must pickle, and then what it returned on each task."""
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start, (build,))
    try:
        yield lambda tasks: pool.map(_work, tasks, chunksize=max(len(tasks) // (4 * workers), 1))
    finally:
        pool.shutdown(cancel_futures=True)


def _start(build: Callable[[], Callable[[Any], Any]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    _worker.append(build())


def _work(task: Any) -> Any:
    return _worker[0](task)
