"""HiGHS prints one debugging line from C whatever its options, which would spoil our own output."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from designer.processes import discard, fill_closed_streams

_STDOUT = 1
_LIBC = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
_LOCK = Lock()


@contextmanager
def quiet() -> Iterator[None]:
    """Discards the standard output of the whole process, so threads take turns."""
    with _LOCK:
        fill_closed_streams()  # a program without a console has none
        _LIBC.fflush(None)
        kept = os.dup(_STDOUT)
        try:
            discard(_STDOUT)
            yield
        finally:
            _LIBC.fflush(None)
            os.dup2(kept, _STDOUT)
            os.close(kept)
