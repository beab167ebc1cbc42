"""The service on an address, from its start to the end of the grace time."""

import errno
import socket
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, closing

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from designer.errors import refusal
from server.answers import SERVICE
from server.call_log import CallLog
from server.gate import Gate
from server.handlers import Dispatcher
from server.reflection import reflection_handlers
from server.settings import Settings
from server.workers.pool import Pool

# gRPC's own refusal of a large request cannot name our limit, so it comes only this far beyond it.
_HEADROOM_BYTES = 64 * 2**20
_FLUSH_S = 1


@asynccontextmanager
async def listening(settings: Settings) -> AsyncIterator[str]:
    """Serve, with warm workers, and give the address. Raises InputError."""
    server = grpc.aio.server(
        options=[
            # By default gRPC shares a port that is in use, and two servers would split the calls.
            ("grpc.so_reuseport", 0),
            ("grpc.max_receive_message_length", min(settings.limits.file_bytes + _HEADROOM_BYTES, 2**31 - 1)),
            # Pings find a client that vanished without closing its connection. Ours counts on this period.
            ("grpc.keepalive_time_ms", 30_000),
            ("grpc.keepalive_timeout_ms", 20_000),
            ("grpc.http2.max_pings_without_data", 0),
            # By default gRPC hangs up on a client that pings more often than every five minutes.
            ("grpc.http2.max_ping_strikes", 0),
        ]
    )
    address = _bind(server, settings)
    with closing(CallLog()) as log, ExitStack() as held:
        try:
            pool = Pool(settings.workers, settings.worker_memory_mb, settings.start_method)
            await held.enter_context(closing(pool)).ready()
        except OSError as error:
            cause = f": {error.strerror}" if error.strerror else ""
            raise refusal((), f"the worker processes could not start{cause}") from None
        gate, dispatcher, checks = (
            Gate(settings.token, log),
            Dispatcher(settings, pool),
            health.aio.HealthServicer(),
        )
        server.add_generic_rpc_handlers([dispatcher.handler(gate), *reflection_handlers(gate)])
        health_pb2_grpc.add_HealthServicer_to_server(checks, server)
        await checks.set(SERVICE.full_name, health_pb2.HealthCheckResponse.SERVING)
        await server.start()
        try:
            yield address
        finally:
            # The port stays open meanwhile, for health checks to be told.
            await checks.enter_graceful_shutdown()
            drained = await dispatcher.drain(settings.grace_s)
            gate.closed = True
            await server.stop(_FLUSH_S if drained else None)
            await dispatcher.drain(_FLUSH_S)  # cancelled calls still write their log lines


def _bind(server: grpc.aio.Server, settings: Settings) -> str:
    ip, tls = settings.ip(), settings.tls
    host = f"[{ip}]" if ip.version == 6 else str(ip)
    address = f"{host}:{settings.port}"
    try:
        # gRPC does not say why it cannot bind, so a plain socket tries first.
        family = socket.AF_INET6 if ip.version == 6 else socket.AF_INET
        socket.create_server((str(ip), settings.port), family=family).close()
        if tls is None:
            return f"{host}:{server.add_insecure_port(address)}"
        pairs = [(tls.key, tls.certificate)]
        credentials = grpc.ssl_server_credentials(
            pairs, tls.client_ca, require_client_auth=bool(tls.client_ca)
        )
        return f"{host}:{server.add_secure_port(address, credentials)}"
    except (OSError, RuntimeError) as error:
        # os.strerror does not know the numbers of Windows' socket errors.
        cause = (getattr(error, "strerror", None) or "it cannot be bound").partition(" (while ")[0]
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            cause = "Address already in use"
        raise refusal((), f"cannot listen on {address}: {cause}") from None
