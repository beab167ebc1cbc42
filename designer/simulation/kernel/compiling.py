"""How the kernel is compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])

SOURCE_DIGEST = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()
"""numba's cache watches only the entry point's own file, and what it closes over."""


def compiled(function: F) -> F:
    # The kernel allocates nothing, so it can do without reference counting, which would take half its time.
    return cast(F, njit(error_model="numpy", _nrt=False)(function))


def inlined(function: F) -> F:
    """For what is called at every step, where passing the arrays would cost more than the work."""
    return cast(F, njit(error_model="numpy", _nrt=False, forceinline=True)(function))


def cached(function: F) -> F:
    """For an entry point, which Python calls."""
    try:
        kernel = njit(error_model="numpy", cache=True, nogil=True)(function)
    except RuntimeError:  # there is nowhere to write a cache
        return cast(F, njit(error_model="numpy", nogil=True)(function))

    def call(*arguments: Any) -> Any:
        try:
            return kernel(*arguments)
        except OSError:  # it is compiled and has not run, but the disk has no room for its cache
            return kernel(*arguments)

    return cast(F, call)
