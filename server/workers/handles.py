"""The server's hold on the fork server and on each worker."""

import asyncio
import os
import pickle
import socket
import subprocess
import sys
from contextlib import suppress

from server.settings import TOKEN_VARIABLE
from server.workers.wire import LENGTH, READY, Done, Job, framed

FORK_SERVER = "server.workers.fork_server"
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Worker:
    """Its methods raise ConnectionError once the process is dead."""

    def __init__(self, line: socket.socket, lifeline: socket.socket) -> None:
        line.setblocking(False)
        self._line, self._lifeline, self._ready = line, lifeline, False
        self.reusable = True
        """False from the start of a job until it has ended well."""

    def alive(self) -> bool:
        try:
            self._ready |= (said := self._line.recv(1)) == READY
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return bool(said) and self.alive()

    async def ready(self) -> None:
        while not self._ready:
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
        await self.ready()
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
        self._lifeline.close()
        self._line.close()


class ForkServer:
    def __init__(self, memory_mb: int) -> None:
        self._memory_mb = memory_mb
        self._start()

    def _start(self) -> None:
        environment = os.environ | dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONPATH": os.pathsep.join(sys.path)}
        environment.pop(TOKEN_VARIABLE, None)
        self._control, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", FORK_SERVER, str(theirs.fileno()), str(self._memory_mb)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=environment,
                start_new_session=True,
            )

    def worker(self) -> Worker:
        """A new worker, without waiting for it."""
        if self._process.poll() is not None:
            self._control.close()
            self._start()
        (line, their_line), (lifeline, their_lifeline) = socket.socketpair(), socket.socketpair()
        # If the fork server died just now, this is a dead worker like any other.
        with their_line, their_lifeline, suppress(ConnectionError):
            socket.send_fds(self._control, [b"+"], [their_line.fileno(), their_lifeline.fileno()])
        return Worker(line, lifeline)

    def close(self) -> None:
        self._control.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._process.kill()
        self._process.wait()
