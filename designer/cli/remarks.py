"""What goes with the input files: the readers' notes, such as on a hidden row, and their data's credit."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from designer.cli import progress

_said: list[str] = []
credits: list[str] = []
"""A licence asks for each to be shown, so no summary may leave it out."""
options: list[str] = []
"""Those without which the next command could not read the same files."""
wordings: list[Callable[[str], str]] = []
"""Each names a case's rows as its file does."""


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if (bare := text.removeprefix("note: ")) not in _said:
            _said.append(bare)
            progress.tell(text)


@contextmanager
def told() -> Iterator[None]:
    """Each goes to standard error at once, and is kept for the summary and the report."""
    logger, teller = logging.getLogger("designer"), _Teller(logging.WARNING)
    logger.addHandler(teller)
    try:
        yield
    finally:
        logger.removeHandler(teller)
        for kept in (_said, credits, options, wordings):
            kept.clear()


def worded(note: str) -> str:
    for wording in wordings:
        note = wording(note)
    return note


def so_far() -> list[str]:
    return list(_said)
