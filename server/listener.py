"""Starting the service on an address."""

import os
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address

import grpc

from designer.errors import refusal
from server.handlers import designer_handler

MAX_REQUEST_BYTES = 32 * 2**20
THREADS = 8


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 50051
    allow_insecure: bool = False

    def ip(self) -> IPv4Address | IPv6Address:
        """The address to listen on. Raises InputError."""
        try:
            ip = ip_address("127.0.0.1" if self.host == "localhost" else self.host)
        except ValueError:
            raise refusal((), f"--host should be an IP address or localhost, not {self.host!r}") from None
        if not (ip.is_loopback or self.allow_insecure):
            raise refusal(
                (),
                f"{ip} is beyond loopback, and calls are neither encrypted nor authenticated; "
                "add --allow-insecure to serve there",
            )
        return ip


def listen(settings: Settings) -> tuple[grpc.Server, str]:
    """A started server and its address. Raises InputError."""
    ip = settings.ip()
    host = f"[{ip}]" if ip.version == 6 else str(ip)
    address = f"{host}:{settings.port}"
    server = grpc.server(
        ThreadPoolExecutor(THREADS),
        handlers=[designer_handler()],
        # By default gRPC shares a port that is in use, and two servers would split the calls.
        options=[("grpc.so_reuseport", 0), ("grpc.max_receive_message_length", MAX_REQUEST_BYTES)],
    )
    try:
        # gRPC does not say why it cannot bind, so a plain socket tries first.
        family = socket.AF_INET6 if ip.version == 6 else socket.AF_INET
        socket.create_server((str(ip), settings.port), family=family).close()
        port = server.add_insecure_port(address)
    except (OSError, RuntimeError) as error:
        cause = os.strerror(number) if (number := getattr(error, "errno", None)) else "it cannot be bound"
        raise refusal((), f"cannot listen on {address}: {cause}") from None
    server.start()
    return server, f"{host}:{port}"
