import logging
from contextlib import contextmanager


@contextmanager
def notes_taken():
    """What the readers log inside, without its `note: `."""
    notes, handler, logger = [], logging.Handler(), logging.getLogger("designer")
    handler.emit = lambda record: notes.append(record.getMessage().removeprefix("note: "))
    logger.addHandler(handler)
    try:
        yield notes
    finally:
        logger.removeHandler(handler)
