"""Worker processes on this computer. Run as a module, it is one of them.

The standard library's pool takes at most 61 on Windows, cannot stop a task that has begun, and runs the
user's script again in each process.
"""

import os
import pickle
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NoReturn

from designer.processes import Child, parent


class WorkerLostError(Exception):
    """A process could not start, or ended in the middle of a task."""


class LocalPool:
    """Each thread hands its tasks to a process of its own, which starts with the first."""

    def __init__(self, size: int) -> None:
        self._threads, self._lock, self._closed = ThreadPoolExecutor(size), threading.Lock(), False
        self._children: dict[int, Child] = {}

    def submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]:
        try:
            return self._threads.submit(self._run, pickle.dumps((function, task)))
        except RuntimeError as error:  # there is no room for another thread
            raise WorkerLostError from error

    def close(self) -> None:
        """Stop at once, even in the middle of a task."""
        with self._lock:
            self._closed = True
            for child in self._children.values():
                child.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for child in self._children.values():
            with suppress(OSError), child.process:  # closes its pipes, and waits
                pass

    def _run(self, job: bytes) -> Any:
        try:
            child = self._children.get(threading.get_ident()) or self._start()
            pickle.dump(job, child.outgoing)
            child.outgoing.flush()
            answer = pickle.load(child.incoming)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise WorkerLostError from error
        result, failure = pickle.loads(answer)
        if failure is not None:
            raise failure
        return result

    def _start(self) -> Child:
        with self._lock:
            if self._closed:
                raise EOFError
            child = self._children[threading.get_ident()] = Child(__name__)
        child.greeted()
        return child


def _serve() -> NoReturn:
    (incoming, outgoing), jobs = parent(), SimpleQueue[bytes]()

    def listen() -> None:
        """Also during a task, so that the process ends with its parent, however that ends."""
        try:
            while True:
                jobs.put(pickle.load(incoming))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(_answer(jobs.get()), outgoing)
        outgoing.flush()


def _answer(job: bytes) -> bytes:
    try:
        function, task = pickle.loads(job)
        return pickle.dumps((function(task), None))
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        return pickle.dumps((None, error))


if __name__ == "__main__":
    try:
        _serve()
    except (OSError, MemoryError):  # the parent has gone, or says what happened
        os._exit(1)
