"""The process that forks workers and kills them.

For each worker the server sends two sockets: one to work on, and a lifeline. When a lifeline closes, its
worker is killed. So workers end with the server, however that ends.
"""

import ctypes
import gc
import os
import selectors
import signal
import socket
import sys
import warnings
from contextlib import suppress
from importlib import import_module

import designer
from designer.files.examples import example_files
from server.workers.working import work

_PR_SET_PDEATHSIG = 1


def main(control_fd: int, memory_mb: int) -> None:
    # A service manager signals every process, and the grace time is the server's to give.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    warnings.simplefilter("ignore")  # a warning can quote the case
    _on_parents_death(signal.SIGKILL)  # no lifeline is watched until the warm-up is over
    _warm_up()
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


def _warm_up() -> None:
    """Load what the studies load on first use, above all the compiled simulator."""
    designer.design(designer.load_case(example_files()["a-line"]), verify=True)
    import_module("designer.tradeoffs.search")
    import_module("designer.dispatching.optimiser")
    gc.collect()
    gc.freeze()  # or the collector would copy the shared pages into every worker


def _fork(line: int, memory_mb: int, not_its_own: list[int]) -> int:
    if pid := os.fork():
        return pid
    try:
        os.setpgid(0, 0)  # so that any processes of a study are killed with it
        _on_parents_death(signal.SIGKILL)
        for fd in not_its_own:
            os.close(fd)
        os.set_inheritable(line, False)
        work(socket.socket(fileno=line), memory_mb)
    finally:
        os._exit(0)


def _kill(pid: int) -> None:
    os.kill(pid, signal.SIGKILL)
    with suppress(OSError):  # it had not made its group yet
        os.killpg(pid, signal.SIGKILL)
    os.waitpid(pid, 0)


def _on_parents_death(number: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(number))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
    os._exit(0)  # unloading the compiler would only delay the server's exit
