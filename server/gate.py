"""What every call but a health check passes: the token on the way in, and the log on the way out."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, TypeAlias

import grpc

from server.call_log import CallLog, Record
from server.endings import Ending, fault
from server.notes import as_metadata
from server.security import bears

Context: TypeAlias = "grpc.aio.ServicerContext[Any, Any]"
Handler = Callable[[Context, Record], Awaitable[Ending]]

STOPPING = Ending("UNAVAILABLE", "the server is stopping")
_NO_TOKEN = Ending("UNAUTHENTICATED", "send the server's token as the metadata `authorization: Bearer TOKEN`")
# A client hangs up at its deadline, which is a little before the server's copy of it.
_DEADLINE_SLACK_S = 0.05


class Gate:
    def __init__(self, token: str | None, log: CallLog) -> None:
        self._token, self._log = token, log
        self.closed = False
        """The grace time is over, so it is the server that cancels calls."""

    def method(self, name: str, handler: Handler) -> "grpc.RpcMethodHandler[bytes, bytes]":
        async def handle(_: object, context: Context) -> None:
            record, ending = Record(name, context.peer()), Ending("CANCELLED")
            try:
                allowed = self._token is None or bears(self._token, context.invocation_metadata() or ())
                ending = await handler(context, record) if allowed else _NO_TOKEN
            except (asyncio.CancelledError, grpc.aio.BaseError):
                # Reading from or writing to a client that has left raises the latter.
                ending = self._cut_off(context)
            except Exception as error:
                ending = fault(error)
            self._log.add(record, ending)
            context.set_code(grpc.StatusCode[ending.code])
            context.set_details(ending.message)
            if ending.details:
                context.set_trailing_metadata((("grpc-status-details-bin", ending.details),))
            elif ending.notes:
                context.set_trailing_metadata(as_metadata(ending.notes))

        # On the wire a single message is a stream of one, so one kind of handler serves every method.
        # This kind runs before the request is read, so a call that is turned away takes no memory.
        return grpc.stream_stream_rpc_method_handler(handle)

    def _cut_off(self, context: Context) -> Ending:
        left_s = context.time_remaining()
        if left_s is not None and left_s < _DEADLINE_SLACK_S:
            return Ending("DEADLINE_EXCEEDED", "Deadline Exceeded")
        return STOPPING if self.closed else Ending("CANCELLED")
