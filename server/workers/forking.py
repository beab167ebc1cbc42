"""The server's hold on the fork server."""

import os
import socket
import subprocess
import sys
from contextlib import suppress

from server.workers.handles import Worker, environment

FORK_SERVER = "server.workers.fork_server"


class ForkServer:
    def __init__(self, memory_mb: int) -> None:
        self._memory_mb = memory_mb
        self._start()

    def _start(self) -> None:
        self._control, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", FORK_SERVER, str(theirs.fileno()), str(self._memory_mb)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=environment() | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,
            )

    def worker(self) -> Worker:
        """A new worker, without waiting for it."""
        self.mend()
        (line, their_line), (lifeline, their_lifeline) = socket.socketpair(), socket.socketpair()
        # If the fork server died just now, this is a dead worker like any other.
        with their_line, their_lifeline, suppress(ConnectionError):
            socket.send_fds(self._control, [b"+"], [their_line.fileno(), their_lifeline.fileno()])
        return Worker(line, lifeline.close)

    def mend(self) -> None:
        if self._process.poll() is not None:
            self._control.close()
            self._start()

    def close(self) -> None:
        self._control.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._process.kill()
        self._process.wait()
