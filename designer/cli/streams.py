"""Standard output and error that may be closed, full, or a pipe that nobody reads any more."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


class Guarded:
    """Keeps a stream's first failure for the end of the command, where the libraries would exit with 1."""

    def __init__(self, stream: Any, failures: list[OSError] | None = None) -> None:
        self._stream = stream
        self.failures = [] if failures is None else failures

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def buffer(self) -> "Guarded":
        return Guarded(self._stream.buffer, self.failures)

    def write(self, data: Any) -> int:
        with self._guarding():
            self._stream.write(data)
        return len(data)

    def flush(self) -> None:
        with self._guarding():
            self._stream.flush()

    @contextmanager
    def _guarding(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failures.append(error)
            from designer.processes import discard

            with suppress(OSError):  # Python would fail again when it flushes at exit
                discard(self._stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[Guarded]:
    """Gives standard output. A failure of standard error has nowhere to be told."""
    before = sys.stdout, sys.stderr
    with open(os.devnull, "w", encoding="utf-8") as nowhere:
        streams: list[Any] = [Guarded(stream or nowhere) for stream in before]
        for stream in streams:
            if reconfigure := getattr(stream, "reconfigure", None):
                reconfigure(errors="backslashreplace")  # a console may lack the letters of a station's name
        sys.stdout, sys.stderr = streams
        try:
            yield streams[0]
        finally:
            for stream in streams:
                stream.flush()
            sys.stdout, sys.stderr = before
