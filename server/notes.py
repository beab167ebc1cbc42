"""What the readers note about a request's files, such as a hidden row, on its way to the caller."""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

METADATA_KEY = "sigdesign-note-bin"
# Clients drop a reply whose trailers pass 8 KiB. Each note goes in base64, and costs 64 bytes more at most.
_ROOM_BYTES, _LONGEST_BYTES = 7000, 1000
_PREFIX = "note: "
_LOG = logging.getLogger("designer")


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._thread, self.notes = threading.get_ident(), list[str]()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self.notes.append(record.getMessage().removeprefix(_PREFIX))


@contextmanager
def collected() -> Iterator[list[str]]:
    """This thread's notes. They quote the case, so it is as well that they then miss the server's log."""
    _LOG.addHandler(collector := _Collector())
    try:
        yield collector.notes
    finally:
        _LOG.removeHandler(collector)


def as_metadata(notes: Sequence[str]) -> list[tuple[str, bytes]]:
    texts, room = list[bytes](), _ROOM_BYTES
    for note in notes:
        text = note.encode(errors="replace")
        if len(text) > _LONGEST_BYTES:
            text = text[:_LONGEST_BYTES].decode(errors="ignore").encode() + b"..."
        if (room := room - len(text) * 4 // 3 - 64) < 0:
            texts.append(b"and %d more, which the reply has no room for" % (len(notes) - len(texts)))
            break
        texts.append(text)
    return [(METADATA_KEY, text) for text in texts]


def log(metadata: Sequence[tuple[str, str | bytes]]) -> None:
    """In the client: as the readers would have done there."""
    for key, text in metadata:
        if key == METADATA_KEY and isinstance(text, bytes):
            _LOG.warning(f"{_PREFIX}%s", text.decode(errors="replace"))
