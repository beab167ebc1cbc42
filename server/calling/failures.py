"""A failed call as the library's InputError, or else a ServerError."""

import re
from typing import Any

import grpc
from google.rpc.error_details_pb2 import BadRequest
from google.rpc.status_pb2 import Status

from designer.errors import LAYOUT, InputError, Place, Problem

# Where the library's places start, for each input of a request.
_ROOTS: dict[str, Place] = {"case": (), "layout": (LAYOUT,), "keep": (LAYOUT,)}
# gRPC's own words.
_NO_PONG = re.compile("ping timeout|keepalive (watchdog )?timeout", re.IGNORECASE)
_OWN_DEADLINE = re.compile("deadline exceeded|RST_STREAM|^$", re.IGNORECASE)
_FAILURES = {
    grpc.StatusCode.UNAVAILABLE: "cannot be reached",
    grpc.StatusCode.UNAUTHENTICATED: "needs a valid token",
    grpc.StatusCode.DEADLINE_EXCEEDED: "did not answer in time",
    grpc.StatusCode.RESOURCE_EXHAUSTED: "has no room for the call",
    grpc.StatusCode.UNIMPLEMENTED: "does not offer this call",
}


class ServerError(Exception):
    """A failure that is not the input's fault. `code` is the call's status, where a call was made."""

    def __init__(self, message: str, code: grpc.StatusCode | None = None) -> None:
        super().__init__(message)
        self.code = code


def failure_of(error: grpc.RpcError, address: str, timeout_s: float | None) -> InputError | ServerError:
    code, text = error.code(), error.details() or ""
    if code == grpc.StatusCode.INVALID_ARGUMENT:
        problems = _problems(error)
        if not problems:
            return InputError(Problem((), line) for line in text.split("\n"))
        if more := re.search(r"\n(and \d+ more)$", text):
            problems.append(Problem((), f"{more[1]}, which the server's reply has no room for"))
        return InputError(problems)
    # gRPC wraps the reason for a failed connection in a sentence of its own.
    reason = " ".join(text.rpartition("last error: ")[2].removeprefix("UNKNOWN: ").split())
    if code == grpc.StatusCode.UNAVAILABLE and _NO_PONG.search(reason):
        cause = "has stopped answering: it is frozen, or the network to it is down"
        return ServerError(f"the server at {address} {cause}", code)
    if code == grpc.StatusCode.DEADLINE_EXCEEDED and timeout_s is not None and _OWN_DEADLINE.search(reason):
        reason = f"the timeout of {timeout_s:g} s has passed"
    what = _FAILURES.get(code, f"ended the call with {code.name}")
    return ServerError(f"the server at {address} {what}" + (f": {reason}" if reason else ""), code)


def _problems(error: grpc.RpcError) -> list[Problem]:
    trailers: dict[str, Any] = dict(error.trailing_metadata() or ())  # type: ignore[arg-type]
    problems, request = [], BadRequest()
    for detail in Status.FromString(trailers.get("grpc-status-details-bin", b"")).details:
        if detail.Unpack(request):
            for violation in request.field_violations:
                # The caller never saw the file that `request_of` may have made of a layout.
                cause = re.sub(r"^\w+_file(:\d+)?: ", "", violation.description)
                problems.append(Problem(_place(violation.field), cause))
    return problems


def _place(path: str) -> Place:
    """A path in the request as the library's place: `keep.boards[0]` is `("layout", "boards", 0)`."""
    parts = re.findall(r"\[(\d+)\]|([^.\[]+)", path)
    place: Place = tuple(int(index) if index else key.removesuffix("_table") for index, key in parts)
    root = _ROOTS.get(str(place[0])) if place else None
    return place if root is None else (*root, *place[1:])
