"""What goes with the input files: the readers' notes, such as on a hidden row, and their data's credit."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from designer.cli import progress

_said: list[str] = []
credits: list[str] = []
"""A licence asks for each to be shown, so no summary may leave it out."""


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
        _said.clear()
        credits.clear()


def so_far() -> list[str]:
    return list(_said)
