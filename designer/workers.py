"""Where independent pieces of work run. Results come back in order, so the place makes no difference."""

import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

from designer.errors import refusal
from designer.limits import Limits, current, within

Task = TypeVar("Task")
Result = TypeVar("Result")
_Submit = Callable[[Callable[[Any], Any], Any], Future[Any]]

_AHEAD = 4
"""Tasks under way for each worker. More would only hold results in memory."""
_CONNECT_S = 10
_WAKE_S = 0.2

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
    with _local(workers) if scheduler is None else _cluster(scheduler) as (submit, size):
        yield lambda tasks: _in_order(partial(submit, work), tasks, _AHEAD * size)


def _in_order(
    submit: Callable[[Task], Future[Result]], tasks: Iterable[Task], ahead: int
) -> Iterator[Result]:
    waiting: deque[Future[Result]] = deque()
    for task in tasks:
        waiting.append(submit(task))
        if len(waiting) >= ahead:
            yield _awaited(waiting.popleft())
    while waiting:
        yield _awaited(waiting.popleft())


def _awaited(future: Future[Result]) -> Result:
    while not future.done():
        wait([future], _WAKE_S)  # on Windows, Ctrl-C does not end a wait
    return future.result()


def _work(study: str, build: Callable[[], Callable[[Any], Any]], limits: Limits, task: Any) -> Any:
    with within(limits):
        if (work := _built.get(study)) is None:
            _built.clear()  # a cluster's workers outlive the study
            work = _built[study] = build()
        return work(task)


@contextmanager
def _local(workers: int) -> Iterator[tuple[_Submit, int]]:
    from designer.local_pool import LocalPool, WorkerLostError

    try:
        with closing(LocalPool(workers)) as pool:
            yield pool.submit, workers
    except WorkerLostError:
        cause = "a worker process was ended or could not start, perhaps for lack of memory; try fewer workers"
        raise refusal(("workers",), cause) from None
    except MemoryError:
        raise refusal(("workers",), "the study ran out of memory; try fewer workers") from None


@contextmanager
def _cluster(address: str) -> Iterator[tuple[_Submit, int]]:
    """Dask gives the tasks of a lost worker to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise refusal(
            ("scheduler",), "a cluster needs Dask: install sigdesign with its extra [dask]"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(("scheduler",), f"no Dask scheduler answers there: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False).submit, max(sum(client.nthreads().values()), 1)
        except KilledWorker:
            cause = (
                "one worker of the cluster after another died on the same task, perhaps for lack of memory"
            )
            raise refusal(("scheduler",), cause) from None
