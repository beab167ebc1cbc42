"""One line of JSON for each call, on standard error."""

import json
import os
import time
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from queue import Full, Queue
from threading import Thread

from server.endings import Ending

_BACKLOG_LINES = 10_000


@dataclass
class Record:
    method: str
    peer: str
    request_bytes: int = 0
    reply_bytes: int = 0
    started: float = field(default_factory=time.monotonic)


class CallLog:
    """Writes from a thread of its own, so that a log that nobody reads loses lines and stops no call."""

    def __init__(self) -> None:
        self._lines: Queue[bytes] = Queue(_BACKLOG_LINES)
        self._writer = Thread(target=self._write, daemon=True)
        self._writer.start()

    def add(self, record: Record, ending: Ending) -> None:
        line = {
            "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "method": record.method,
            "status": ending.code,
            "duration_ms": round((time.monotonic() - record.started) * 1000, 1),
            "request_bytes": record.request_bytes,
            "reply_bytes": record.reply_bytes,
            "peer": record.peer,
        } | ({"fault": ending.fault} if ending.fault else {})
        with suppress(Full):
            self._lines.put_nowait(json.dumps(line).encode() + b"\n")

    def _write(self) -> None:
        while line := self._lines.get():
            with suppress(OSError):
                os.write(2, line)

    def close(self) -> None:
        with suppress(Full):
            self._lines.put_nowait(b"")
        self._writer.join(1)
