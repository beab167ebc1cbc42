"""The studies' calls: each is admitted, read, and handed to a worker."""

import asyncio
from collections.abc import Awaitable
from contextlib import suppress
from functools import partial
from typing import TypeVar

import grpc

from designer.errors import InputError
from designer.limits import enforce, within
from server.answers import SERVICE
from server.call_log import Record
from server.calls import CALLS
from server.endings import Ending, bad_input
from server.gate import STOPPING, Context, Gate
from server.settings import Settings
from server.workers.pool import Pool
from server.workers.wire import Done, Job

T = TypeVar("T")

_DIED = Ending("INTERNAL", "the worker process died during the call", fault="the worker died")


class _StalledError(Exception):
    """The client neither sends nor takes a message."""


class Dispatcher:
    def __init__(self, settings: Settings, pool: Pool) -> None:
        self._settings, self._pool = settings, pool
        self._admitted, self._draining = 0, False
        self._quiet = asyncio.Event()

    def handler(self, gate: Gate) -> grpc.GenericRpcHandler:
        methods = {name: gate.method(name, partial(self._admit, name)) for name in CALLS}
        return grpc.method_handlers_generic_handler(SERVICE.full_name, methods)

    async def drain(self, within_s: float) -> bool:
        """Take no more calls, and say whether those admitted ended in time."""
        self._draining = True
        with suppress(TimeoutError):
            async with asyncio.timeout(within_s):
                while self._admitted:
                    await self._quiet.wait()
        return not self._admitted

    async def _admit(self, name: str, context: Context, record: Record) -> Ending:
        settings = self._settings
        if self._draining:
            return STOPPING
        if self._admitted >= settings.workers + settings.queue:
            message = f"every worker is busy and the --queue of {settings.queue} is full; try again later"
            return Ending("RESOURCE_EXHAUSTED", message)
        self._admitted += 1
        try:
            return await self._serve(name, context, record)
        except _StalledError:
            message = f"a message took longer than the server's --max-stall-s of {settings.max_stall_s:g}"
            return Ending("DEADLINE_EXCEEDED", message)
        except TimeoutError:
            message = f"the study ran longer than the server's --max-call-s of {settings.max_call_s:g}"
            return Ending("DEADLINE_EXCEEDED", message)
        except ConnectionError:
            return _DIED
        finally:
            self._admitted -= 1
            if self._draining and not self._admitted:
                self._quiet.set()

    async def _serve(self, name: str, context: Context, record: Record) -> Ending:
        settings = self._settings
        if not isinstance(payload := await self._promptly(context.read()), bytes):
            # The client left, or gRPC has already refused the request for its size.
            return Ending("CANCELLED", "no request arrived")
        record.request_bytes = len(payload)
        try:
            with within(settings.limits):
                enforce("file_bytes", len(payload), "the request has {} bytes")
        except InputError as error:
            return bad_input(error, "RESOURCE_EXHAUSTED")

        streams, single = SERVICE.methods_by_name[name].server_streaming, None
        async with self._pool.worker() as worker, asyncio.timeout(settings.max_call_s):
            await worker.start(Job(name, payload, settings.limits, settings.studies.get(name, {})))
            while not isinstance(message := await worker.receive(), Done):
                if streams:
                    await self._send(message, context, record)
                else:
                    single = message
        # By now the worker is free, however slow the client.
        if single is not None:
            await self._send(single, context, record)
        return message.ending

    async def _send(self, reply: bytes, context: Context, record: Record) -> None:
        await self._promptly(context.write(reply))
        record.reply_bytes += len(reply)

    async def _promptly(self, transfer: Awaitable[T]) -> T:
        try:
            async with asyncio.timeout(self._settings.max_stall_s):
                return await transfer
        except TimeoutError:
            raise _StalledError from None
