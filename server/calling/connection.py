"""A connection's pings, and its address and TLS files, checked before gRPC sees them."""

import os
import re
import ssl
from ipaddress import ip_address
from pathlib import Path

import grpc

from server.calling.failures import ServerError

FilePath = str | os.PathLike[str]

KEEPALIVE = [
    # gRPC pings only a server that has been silent this long, and ours pings every 30 s. So a healthy server
    # of release 0.1.0, which hangs up on a client's third ping, gets none.
    ("grpc.keepalive_time_ms", 35_000),
    ("grpc.keepalive_timeout_ms", 15_000),
    ("grpc.http2.ping_timeout_ms", 15_000),
    ("grpc.http2.max_pings_without_data", 0),
]
"""Ends a call to a server that has frozen or vanished."""

_ADDRESS = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+)):([0-9]{1,5})", re.ASCII)


def is_loopback(address: str) -> bool:
    if not (match := _ADDRESS.fullmatch(address)) or not 0 < int(match[3]) < 2**16:
        raise ServerError(f"the server's address should be HOST:PORT, not {address!r}")
    host = match[1] or match[2]
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def credentials(ca: FilePath | None, cert: FilePath | None, key: FilePath | None) -> grpc.ChannelCredentials:
    if bool(cert) != bool(key):
        raise ServerError("a client certificate and its key must be given together")
    try:
        roots, chain, secret = (Path(path).read_bytes() if path else None for path in (ca, cert, key))
    except OSError as error:
        raise ServerError(f"{error.filename} cannot be read: {error.strerror}") from None
    # gRPC would report an unusable file only as a server that cannot be reached.
    try:
        context = ssl.create_default_context(cafile=ca or None)
    except ssl.SSLError:
        raise ServerError(f"{ca} holds no PEM certificate") from None
    try:
        if cert:
            context.load_cert_chain(cert, key, password="")
    except ssl.SSLError:
        raise ServerError(f"{cert} and {key} are not a PEM certificate and its unencrypted key") from None
    # Left to itself gRPC trusts the roots that it ships with, which lack a company's own.
    roots = roots or "".join(map(ssl.DER_cert_to_PEM_cert, context.get_ca_certs(binary_form=True))).encode()
    return grpc.ssl_channel_credentials(roots or None, secret, chain)
