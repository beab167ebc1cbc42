"""The calls as gRPC handlers, and errors as status codes."""

import logging
from collections.abc import Iterator
from functools import partial
from urllib.parse import quote

import grpc

from designer.errors import InputError
from server.answers import SERVICE, answer
from server.calls import CALLS

# A status travels percent-encoded in a header, and clients drop a reply whose headers pass 8 KiB.
MAX_STATUS_BYTES = 6000
_UNESCAPED = "".join(chr(code) for code in range(0x20, 0x7F) if chr(code) != "%")

_log = logging.getLogger(__name__)


def designer_handler() -> grpc.GenericRpcHandler:
    # On the wire a single reply is a stream of one, so one kind of handler serves every method.
    handlers: dict[str, grpc.RpcMethodHandler[bytes, bytes]] = {
        name: grpc.unary_stream_rpc_method_handler(partial(_handle, name)) for name in CALLS
    }
    return grpc.method_handlers_generic_handler(SERVICE.full_name, handlers)


def _handle(name: str, payload: bytes, context: grpc.ServicerContext) -> Iterator[bytes]:
    try:
        yield from answer(name, payload)
    except InputError as error:
        context.abort(grpc.StatusCode.INVALID_ARGUMENT, _status_text(error))
    except Exception:
        _log.exception("%s failed", name)
        context.abort(grpc.StatusCode.INTERNAL, "a fault in sigdesign; the server's log has the details")


def _status_text(error: InputError) -> str:
    """The terminal's message, cut short where it would not reach the client."""
    lines: list[str] = []
    room = MAX_STATUS_BYTES
    for line in map(str, error.problems):
        room -= len(quote(line + "\n", safe=_UNESCAPED))
        if room < 0:
            # A character takes up to 12 bytes.
            lines = lines or [line[: MAX_STATUS_BYTES // 12] + "..."]
            break
        lines.append(line)
    if left_out := len(error.problems) - len(lines):
        lines.append(f"and {left_out} more")
    return "\n".join(lines)
