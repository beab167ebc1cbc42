"""Where independent pieces of work run. Results come back in order, so the place makes no difference."""

import multiprocessing
import signal
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from designer.errors import refusal
from designer.limits import Limits, current, within

Task = TypeVar("Task")
Result = TypeVar("Result")

_AHEAD = 4
"""Tasks under way for each worker. More would only hold results in memory."""
_CONNECT_S = 10

_built: dict[str, Callable[[Any], Any]] = {}


@contextmanager
def executor(
    build: Callable[[], Callable[[Task], Result]],
    here: Callable[[Task], Result],
    workers: int = 1,
    scheduler: str | None = None,
) -> Iterator[Callable[[Iterable[Task]], Iterator[Result]]]:
    """A lazy, ordered map: of `here` in this process, or of what `build` returns in each other one.

    Those are `workers` local processes, or the Dask cluster at `scheduler`. `build` and tasks must pickle.
    """
    if workers < 1:
        raise refusal(("workers",), f"should be at least 1, not {workers}")
    if scheduler is None and workers == 1:
        yield partial(map, here)
        return
    work = partial(_work, uuid.uuid4().hex, build, current())
    with _local(workers) if scheduler is None else _cluster(scheduler) as (pool, size):
        yield lambda tasks: _in_order(partial(pool.submit, work), tasks, _AHEAD * size)


def _in_order(
    submit: Callable[[Task], Future[Result]], tasks: Iterable[Task], ahead: int
) -> Iterator[Result]:
    waiting: deque[Future[Result]] = deque()
    for task in tasks:
        waiting.append(submit(task))
        if len(waiting) >= ahead:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def _work(study: str, build: Callable[[], Callable[[Any], Any]], limits: Limits, task: Any) -> Any:
    with within(limits):
        if (work := _built.get(study)) is None:
            _built.clear()  # a cluster's workers outlive the study
            work = _built[study] = build()
        return work(task)


@contextmanager
def _local(workers: int) -> Iterator[tuple[Executor, int]]:
    # Ctrl-C is the parent's to handle.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _ignore_interrupts)
    try:
        yield pool, workers
    finally:
        pool.shutdown(cancel_futures=True)


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """Dask gives the tasks of a lost worker to another."""
    try:
        from distributed import Client
    except ImportError:
        raise refusal(
            ("scheduler",), "a cluster needs Dask: install sigdesign with its extra [dask]"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(("scheduler",), f"no Dask scheduler answers there: {error}") from None
    with client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
