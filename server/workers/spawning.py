"""Workers as new processes, with nothing that Windows or macOS lacks."""

import socket
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread

import psutil  # type: ignore[import-untyped]

from designer.processes import Child
from server.endings import out_of_memory
from server.workers import reaper
from server.workers.handles import Worker, environment
from server.workers.wire import Done

WORKER = "server.workers.spawned"
_WATCH_S = 0.05
_CHUNK_BYTES = 2**16


class SpawnedWorker(Worker):
    """An event loop on Windows cannot wait for a pipe, so threads join the process's pipes to a socket."""

    def __init__(self, memory_mb: int) -> None:
        line, self._far_end = socket.socketpair()
        self._memory_mb, self._exhausted, self._unwanted = memory_mb, False, Event()
        self._child = Child(WORKER, str(memory_mb), environment=environment())
        self._measured: psutil.Process | None = None
        self.pid = self._child.process.pid
        super().__init__(line, self._unwanted.set)
        self.watcher = _started(self._watch)

    async def receive(self) -> bytes | Done:
        try:
            return await super().receive()
        except ConnectionError:
            if not self._exhausted:
                raise
            return Done(out_of_memory(self._memory_mb), spent=True)

    def _watch(self) -> None:
        """Kill the process when it is unwanted or too large. Only Linux can refuse it memory."""
        process, carriers = self._child.process, [_started(self._carry_out), _started(self._carry_in)]
        while not (self._exhausted or self._unwanted.wait(_WATCH_S)):
            with suppress(psutil.Error):
                if self._measured and not self.reusable:
                    self._exhausted = self._measured.memory_info().rss > self._memory_mb * 2**20
        if process.poll() is None:
            with suppress(psutil.Error):
                reaper.kill(psutil.Process(process.pid))
        for carrier in carriers:
            carrier.join()
        with suppress(OSError), self._far_end, process:  # closes them, and waits
            pass

    def _carry_out(self) -> None:
        with suppress(OSError):
            while chunk := self._far_end.recv(_CHUNK_BYTES):
                self._child.outgoing.write(chunk)
                self._child.outgoing.flush()

    def _carry_in(self) -> None:
        with suppress(OSError, EOFError, psutil.Error):
            self._measured = psutil.Process(self._child.greeted())
            while chunk := self._child.incoming.read1(_CHUNK_BYTES):
                self._far_end.sendall(chunk)
        with suppress(OSError):
            self._far_end.shutdown(socket.SHUT_RDWR)


class Spawner:
    def __init__(self, memory_mb: int) -> None:
        self._memory_mb = memory_mb
        self._workers: list[SpawnedWorker] = []
        self._reaper = Child(reaper.__name__, environment=environment())

    def worker(self) -> Worker:
        """A new worker, without waiting for it."""
        new = SpawnedWorker(self._memory_mb)
        self._workers = [*(worker for worker in self._workers if worker.watcher.is_alive()), new]
        self._entrust([new])
        return new

    def mend(self) -> None:
        if self._reaper.process.poll() is not None:
            self._dismiss_reaper()
            self._reaper = Child(reaper.__name__, environment=environment())
            self._entrust([worker for worker in self._workers if worker.watcher.is_alive()])

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.watcher.join(1)
        self._dismiss_reaper()

    def _entrust(self, workers: list[SpawnedWorker]) -> None:
        with suppress(OSError):  # `mend` tells the next reaper
            self._reaper.outgoing.writelines(b"%d\n" % worker.pid for worker in workers)
            self._reaper.outgoing.flush()

    def _dismiss_reaper(self) -> None:
        with suppress(OSError), self._reaper.process as process:
            process.kill()


def _started(job: Callable[[], None]) -> Thread:
    thread = Thread(target=job, daemon=True)
    thread.start()
    return thread
