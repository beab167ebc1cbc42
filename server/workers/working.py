"""A worker's life: one job after another, until it is killed."""

import gc
import pickle
import resource
import socket
import sys
from contextlib import suppress

from designer.errors import InputError
from designer.limits import within
from server.answers import answer
from server.endings import Ending, bad_input, fault
from server.workers.wire import LENGTH, READY, Done, Job, framed

# Python seldom gives memory back, so a worker that a large study has swollen is replaced.
_SWOLLEN_MB = 256


def work(server: socket.socket, memory_mb: int) -> None:
    # A lower limit from outside stays, and macOS refuses this one.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (memory_mb * 2**20, memory_mb * 2**20))
    fresh_mb, incoming = _peak_mb(), server.makefile("rb")
    server.sendall(READY)
    while header := incoming.read(LENGTH.size):
        ending = _do(pickle.loads(incoming.read(*LENGTH.unpack(header))), server, memory_mb)
        server.sendall(framed(Done(ending, bool(ending.fault) or _peak_mb() > fresh_mb + _SWOLLEN_MB)))
        gc.collect()  # it counts objects, not bytes, so it would let a study's large arrays pile up


def _do(job: Job, server: socket.socket, memory_mb: int) -> Ending:
    try:
        with within(job.limits):
            for reply in answer(job.name, job.payload, job.settings):
                server.sendall(framed(reply))
    except InputError as error:
        return bad_input(error)
    except MemoryError:
        message = f"the study needs more than the server's --worker-memory-mb of {memory_mb}"
        return Ending("RESOURCE_EXHAUSTED", message, fault="out of memory")
    except Exception as error:
        return fault(error)
    return Ending()


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
