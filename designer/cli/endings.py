"""How a command ends. Status 1 means "not compliant", so nothing else may end with it."""

import _thread
import errno
import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from designer.cli.streams import guarded_streams
from designer.collector import collector_seldom

NOT_COMPLIANT, BAD_INPUT, FAILED = 1, 2, 3
INTERRUPTED, CLOSED_PIPE = 130, 141
"""As shells report these two."""

_TRACEBACK = "SIGDESIGN_TRACEBACK"


def main(argv: list[str] | None = None) -> int:
    with _interrupts(whole_process=argv is None) as interrupts, guarded_streams() as out, collector_seldom():
        try:
            from designer.cli.app import run  # the slow part of starting, where Ctrl-C must be heard too

            status = run(sys.argv[1:] if argv is None else argv)
            out.flush()
        except (KeyboardInterrupt, Exception) as error:
            # Libraries turn an interrupted import into errors of their own.
            status = INTERRUPTED if interrupts or isinstance(error, KeyboardInterrupt) else _failed(error)
        if argv is None:
            gc.freeze()  # the process is about to end, so a last search for garbage would be wasted
        if status == INTERRUPTED:
            print("Interrupted.", file=sys.stderr)
        elif out.failures:
            return _lost(out.failures[0])
        return status


def _failed(error: BaseException) -> int:
    if os.environ.get(_TRACEBACK):
        import traceback

        traceback.print_exception(error)
    if isinstance(error, MemoryError):
        cause = "this computer ran out of memory; close other programs, or study a part of the line"
    elif isinstance(error, OSError) and error.strerror:
        cause = f"{error.filename or 'a working file'}: {error.strerror}"
    else:
        cause = (
            f"sigdesign failed, and gives no result ({type(error).__name__}: {error}). "
            f"Please report it, with what it prints when {_TRACEBACK} is set to 1"
        )
    print(f"error: {cause}", file=sys.stderr)
    return FAILED


def _lost(error: OSError) -> int:
    if error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL):
        return CLOSED_PIPE
    print(f"error: standard output cannot be written: {error.strerror}", file=sys.stderr)
    return BAD_INPUT


@contextmanager
def _interrupts(*, whole_process: bool) -> Iterator[list[int]]:
    """Gives the presses of Ctrl-C so far. Each still raises KeyboardInterrupt."""
    presses: list[int] = []

    def heard(number: int, _: object) -> None:
        presses.append(number)
        raise KeyboardInterrupt

    def unraisable(details: Any) -> None:
        if isinstance(details.exc_value, KeyboardInterrupt):  # it fell into a callback, which cannot raise
            threading.Timer(0.01, _thread.interrupt_main).start()
        else:
            hook(details)

    ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not ours or threading.current_thread() is not threading.main_thread():
        yield presses
        return
    hook, sys.unraisablehook = sys.unraisablehook, unraisable
    signal.signal(signal.SIGINT, heard)
    try:
        yield presses
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL if whole_process else signal.default_int_handler)
        sys.unraisablehook = hook
