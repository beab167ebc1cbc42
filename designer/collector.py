"""Pausing Python's garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_SELDOM = 200_000
"""New objects between two collections."""


@contextmanager
def collector_paused() -> Iterator[None]:
    """A design or an import keeps nearly all that it makes, so looking for garbage only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def collector_seldom() -> Iterator[None]:
    """For work that keeps much of what it makes, but may run too long to leave all its garbage lying."""
    usual = gc.get_threshold()
    gc.set_threshold(_SELDOM, *usual[1:])
    try:
        yield
    finally:
        # Another thread may be within this too, and its setting is not the one to go back to.
        if usual[0] != _SELDOM:
            gc.set_threshold(*usual)
