"""A fixed number of workers, lent out in the order of asking."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from server.settings import StartMethod
from server.workers.handles import Starter, Worker

_SWEEP_S = 0.5
_START_S = 600
"""Ample even for compiling the simulator."""


def _starter(method: StartMethod, memory_mb: int) -> Starter:
    if method == "fork":
        from server.workers.forking import ForkServer

        return ForkServer(memory_mb)
    from server.workers.spawning import Spawner

    return Spawner(memory_mb)


class Pool:
    def __init__(self, size: int, memory_mb: int, method: StartMethod) -> None:
        self._starter, self._size, self._closed = _starter(method, memory_mb), size, False
        self._idle: list[Worker] = []
        self._free = asyncio.Semaphore(size)
        self._sweeping: asyncio.Task[None] | None = None

    async def ready(self) -> None:
        """Raises OSError if the workers cannot start."""
        # One goes first, so that the rest find the simulator compiled.
        for count in (1, self._size):
            while len(self._idle) < count:
                self._idle.append(self._starter.worker())
            for worker in self._idle:
                await worker.ready()
        self._sweeping = asyncio.create_task(self._sweep())

    @asynccontextmanager
    async def worker(self) -> AsyncIterator[Worker]:
        """Leaving in the middle of a job kills the worker, which stops even compiled code."""
        async with self._free:
            worker = self._readiest()
            try:
                await self._warmed(worker)
                yield worker
            finally:
                if self._closed:
                    worker.kill()
                else:
                    self._idle.append(worker)
                    self._idle[-1] = self._living(worker)

    def _readiest(self) -> Worker:
        """The last one used that is warm, or else the one that has had longest to load."""
        for i in reversed(range(len(self._idle))):
            self._idle[i] = self._living(self._idle[i])
            if self._idle[i].warm:
                return self._idle.pop(i)
        return self._idle.pop(0)

    async def _warmed(self, worker: Worker) -> None:
        try:
            async with asyncio.timeout(_START_S):
                await worker.ready()
        except TimeoutError:
            worker.reusable = False
            raise ConnectionError from None

    def _living(self, worker: Worker) -> Worker:
        if worker.reusable and worker.alive():
            return worker
        worker.reusable = False
        worker.kill()
        return self._starter.worker()

    async def _sweep(self) -> None:
        """Replace workers that die while idle, before a call has to wait for that."""
        while True:
            await asyncio.sleep(_SWEEP_S)
            with suppress(OSError):  # out of sockets or processes for now
                self._starter.mend()
                for i, worker in enumerate(self._idle):
                    self._idle[i] = self._living(worker)

    def close(self) -> None:
        self._closed = True
        if self._sweeping:
            self._sweeping.cancel()
        for worker in self._idle:
            worker.kill()
        self._starter.close()
