"""The server's hold on each worker."""

import asyncio
import os
import pickle
import socket
from collections.abc import Callable
from typing import Protocol

from server.settings import TOKEN_VARIABLE
from server.workers.wire import LENGTH, READY, Done, Job, framed

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Worker:
    """Its methods raise ConnectionError once the process is dead."""

    def __init__(self, line: socket.socket, end: Callable[[], None]) -> None:
        line.setblocking(False)
        self._line, self._end = line, end
        self.warm = False
        """It has loaded the studies, as of the last look at whether it is alive."""
        self.reusable = True
        """False from the start of a job until it has ended well."""

    def alive(self) -> bool:
        try:
            self.warm |= (said := self._line.recv(1)) == READY
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return bool(said) and self.alive()

    async def ready(self) -> None:
        while not self.warm:
            # Waits without reading, so that being cancelled loses nothing.
            readable, loop = asyncio.Event(), asyncio.get_running_loop()
            loop.add_reader(self._line, readable.set)
            try:
                await readable.wait()
            finally:
                loop.remove_reader(self._line)
            if not self.alive():
                raise ConnectionError

    async def start(self, job: Job) -> None:
        self.reusable = False
        await asyncio.get_running_loop().sock_sendall(self._line, framed(job))

    async def receive(self) -> bytes | Done:
        message: bytes | Done = pickle.loads(await self._read(*LENGTH.unpack(await self._read(LENGTH.size))))
        self.reusable = isinstance(message, Done) and not message.spent
        return message

    async def _read(self, size: int) -> bytearray:
        rest = memoryview(whole := bytearray(size))
        while rest:
            if not (count := await asyncio.get_running_loop().sock_recv_into(self._line, rest)):
                raise ConnectionError
            rest = rest[count:]
        return whole

    def kill(self) -> None:
        self._end()
        self._line.close()


class Starter(Protocol):
    """A way to start workers."""

    def worker(self) -> Worker:
        """A new worker, without waiting for it."""

    def mend(self) -> None:
        """Replace its own process if that has died."""

    def close(self) -> None: ...


def environment() -> dict[str, str]:
    """A worker's: it has one thread, and no need of the token."""
    variables = os.environ | dict.fromkeys(_ONE_THREAD, "1")
    variables.pop(TOKEN_VARIABLE, None)
    return variables
