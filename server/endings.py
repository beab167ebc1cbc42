"""How a call ends: its status for the client, and what the log may say about it."""

import traceback
from dataclasses import dataclass
from pathlib import PurePath
from urllib.parse import quote

from google.rpc import code_pb2, error_details_pb2, status_pb2

from designer.errors import InputError
from server.violations import Violation, violations_of

# A status travels in headers, and clients drop a reply whose headers pass 8 KiB.
MAX_STATUS_BYTES = 7000
_UNESCAPED = "".join(chr(code) for code in range(0x20, 0x7F) if chr(code) != "%")


@dataclass(frozen=True)
class Ending:
    code: str = "OK"
    message: str = ""
    """For the client alone: it can quote the case."""
    details: bytes = b""
    """A google.rpc.Status."""
    fault: str = ""
    """For the log alone."""
    notes: tuple[str, ...] = ()
    """On the request's files, where the reply has no field for them."""


def bad_input(error: InputError, code: str = "INVALID_ARGUMENT") -> Ending:
    """The terminal's message and a BadRequest, cut short where they would not reach the client."""
    violations, room = violations_of(error), MAX_STATUS_BYTES
    lines, request = [], error_details_pb2.BadRequest()
    for violation in violations:
        line, field, description = texts = _texts(violation)
        # The line goes percent-encoded in one header, and all three in base64 in another.
        room -= len(quote(line + "\n", safe=_UNESCAPED)) + len("".join(texts).encode()) * 4 // 3 + 16
        if room < 0:
            break
        lines.append(line)
        request.field_violations.add(field=field, description=description)
    if left_out := len(violations) - len(lines):
        lines.append(f"and {left_out} more")
    status = status_pb2.Status(code=code_pb2.Code.Value(code), message="\n".join(lines))
    status.details.add().Pack(request)
    return Ending(code, status.message, status.SerializeToString())


def _texts(violation: Violation) -> tuple[str, str, str]:
    """Short enough that any one problem fits."""
    return _cut(str(violation.problem), 1100), _cut(violation.field, 400), _cut(violation.description, 1100)


def _cut(text: str, most_bytes: int) -> str:
    encoded = text.encode(errors="replace")
    return encoded[:most_bytes].decode(errors="ignore") + ("..." if len(encoded) > most_bytes else "")


def out_of_memory(memory_mb: int) -> Ending:
    message = f"the study needs more than the server's --worker-memory-mb of {memory_mb}"
    return Ending("RESOURCE_EXHAUSTED", message, fault="out of memory")


def fault(error: BaseException) -> Ending:
    """The exception's type and path through the code, but not its text, which can quote the case."""
    frames = (
        f"{'/'.join(PurePath(frame.f_code.co_filename).parts[-2:])}:{line} {frame.f_code.co_name}"
        for frame, line in list(traceback.walk_tb(error.__traceback__))[-20:]
    )
    return Ending(
        "INTERNAL",
        "a fault in sigdesign; the server's log has the details",
        fault=f"{type(error).__name__} in {' > '.join(frames)}",
    )
