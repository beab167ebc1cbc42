"""What reading says of a file beside its values: what was passed over, and how a doubt was settled."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_TAKEN = ContextVar[list[str] | None]("notes", default=None)


def note(text: str) -> None:
    logging.getLogger("designer").warning("note: %s", text)
    if (taken := _TAKEN.get()) is not None:
        taken.append(text)


@contextmanager
def notes_taken() -> Iterator[list[str]]:
    """The notes on what is read inside. Unlike the log, it holds none of another thread's."""
    token = _TAKEN.set(taken := list[str]())
    try:
        yield taken
    finally:
        _TAKEN.reset(token)


def first_of(sources: list[str]) -> str:
    """Where a note holds, when it holds in many places."""
    return sources[0] + (f", and {len(sources) - 1} more" if sources[1:] else "")
