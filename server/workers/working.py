"""A worker's life: one job after another, until it is killed."""

import gc
import pickle
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import IO

import designer
from designer.errors import InputError
from designer.files.examples import example_files
from designer.limits import within
from server.answers import answer
from server.endings import Ending, bad_input, fault, out_of_memory
from server.workers.wire import LENGTH, READY, Done, Job, framed

# Python seldom gives memory back, so a worker that a large study has swollen is replaced.
_SWOLLEN_MB = 256


def warm_up() -> None:
    """Load what the studies load on first use, above all the compiled simulator."""
    warnings.simplefilter("ignore")  # a warning can quote the case
    designer.design(designer.load_case(example_files()["a-line"]), verify=True)
    import_module("designer.tradeoffs.search")
    import_module("designer.dispatching.optimiser")
    gc.collect()
    gc.freeze()  # or the collector would copy the pages that forked workers share


def work(incoming: IO[bytes], outgoing: IO[bytes], memory_mb: int, size_mb: Callable[[], float]) -> None:
    def send(message: bytes) -> None:
        outgoing.write(message)
        outgoing.flush()

    fresh_mb = size_mb()
    send(READY)
    while (job := _next_job(incoming)) is not None:
        ending = _do(job, send, memory_mb)
        del job  # or an idle worker would hold on to its last request
        send(framed(Done(ending, bool(ending.fault) or size_mb() > fresh_mb + _SWOLLEN_MB)))
        gc.collect()  # it counts objects, not bytes, so it would let a study's large arrays pile up


def _next_job(incoming: IO[bytes]) -> Job | None:
    """None once the server has gone, even in the middle of a job's bytes."""
    if len(header := incoming.read(LENGTH.size)) < LENGTH.size:
        return None
    (size,) = LENGTH.unpack(header)
    return pickle.loads(body) if len(body := incoming.read(size)) == size else None


def _do(job: Job, send: Callable[[bytes], None], memory_mb: int) -> Ending:
    notes: list[str] = []
    try:
        with within(job.limits):
            for reply in answer(job.name, job.payload, job.settings, notes.extend):
                send(framed(reply))
    except InputError as error:
        return bad_input(error)
    except MemoryError:
        return out_of_memory(memory_mb)
    except Exception as error:
        return fault(error)
    return Ending(notes=tuple(notes))
