"""The process that forks workers and kills them, on Linux.

For each worker the server sends two sockets: one to work on, and a lifeline. When a lifeline closes, its
worker is killed. So workers end with the server, however that ends.
"""

import ctypes
import os
import resource
import selectors
import signal
import socket
import sys
from contextlib import suppress

from server.workers import working

_PR_SET_PDEATHSIG = 1


def main(control_fd: int, memory_mb: int) -> None:
    # A service manager signals every process, and the grace time is the server's to give.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    _on_parents_death(signal.SIGKILL)  # no lifeline is watched until the warm-up is over
    working.warm_up()
    _on_parents_death(0)
    control, watched = socket.socket(fileno=control_fd), selectors.PollSelector()
    watched.register(control, selectors.EVENT_READ)
    while watched.get_map():
        for key, _ in watched.select():
            if key.fileobj is not control:
                watched.unregister(key.fd)
                os.close(key.fd)
                _kill(key.data)
            elif sockets := socket.recv_fds(control, 1, 2)[1]:
                line, lifeline = sockets
                pid = _fork(line, memory_mb, [lifeline, *(other.fd for other in watched.get_map().values())])
                os.close(line)
                watched.register(lifeline, selectors.EVENT_READ, pid)
            else:
                watched.unregister(control)


def _fork(line: int, memory_mb: int, not_its_own: list[int]) -> int:
    if pid := os.fork():
        return pid
    try:
        os.setpgid(0, 0)  # so that any processes of a study are killed with it
        _on_parents_death(signal.SIGKILL)
        for fd in not_its_own:
            os.close(fd)
        os.set_inheritable(line, False)
        with suppress(ValueError, OSError):  # a lower limit from outside stays
            resource.setrlimit(resource.RLIMIT_DATA, (memory_mb * 2**20, memory_mb * 2**20))
        server = socket.socket(fileno=line)
        working.work(server.makefile("rb"), server.makefile("wb"), memory_mb, _peak_mb)
    finally:
        os._exit(0)


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10


def _kill(pid: int) -> None:
    os.kill(pid, signal.SIGKILL)
    with suppress(OSError):  # it had not made its group yet
        os.killpg(pid, signal.SIGKILL)
    os.waitpid(pid, 0)


def _on_parents_death(number: int) -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(number))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
    os._exit(0)  # unloading the compiler would only delay the server's exit
