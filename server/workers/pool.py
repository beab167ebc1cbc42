"""A fixed number of workers, lent out in the order of asking."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from server.workers.handles import ForkServer, Worker

_SWEEP_S = 0.5


class Pool:
    def __init__(self, size: int, memory_mb: int) -> None:
        self._forks, self._closed = ForkServer(memory_mb), False
        self._idle = [self._forks.worker() for _ in range(size)]
        self._free = asyncio.Semaphore(size)
        self._sweeping: asyncio.Task[None] | None = None

    async def ready(self) -> None:
        """Raises ConnectionError if the workers cannot start."""
        for worker in self._idle:
            await worker.ready()
        self._sweeping = asyncio.create_task(self._sweep())

    @asynccontextmanager
    async def worker(self) -> AsyncIterator[Worker]:
        """Leaving in the middle of a job kills the worker, which stops even compiled code."""
        async with self._free:
            self._idle[-1] = self._living(self._idle[-1])
            worker = self._idle.pop()
            try:
                yield worker
            finally:
                if self._closed:
                    worker.kill()
                else:
                    self._idle.append(worker)
                    self._idle[-1] = self._living(worker)

    def _living(self, worker: Worker) -> Worker:
        if worker.reusable and worker.alive():
            return worker
        worker.reusable = False
        worker.kill()
        return self._forks.worker()

    async def _sweep(self) -> None:
        """Replace workers that die while idle, before a call has to wait for that."""
        while True:
            await asyncio.sleep(_SWEEP_S)
            with suppress(OSError):  # out of sockets or processes for now
                for i, worker in enumerate(self._idle):
                    self._idle[i] = self._living(worker)

    def close(self) -> None:
        self._closed = True
        if self._sweeping:
            self._sweeping.cancel()
        for worker in self._idle:
            worker.kill()
        self._forks.close()
