"""What the server and a worker say to each other: a job one way; replies, then `Done`, the other."""

import pickle
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from designer.limits import Limits
from server.endings import Ending

READY = b"!"
LENGTH = struct.Struct("!Q")


@dataclass(frozen=True)
class Job:
    name: str
    payload: bytes
    limits: Limits
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Done:
    ending: Ending
    spent: bool
    """The worker should be replaced."""


def framed(message: Job | Done | bytes) -> bytes:
    body = pickle.dumps(message)
    return LENGTH.pack(len(body)) + body
