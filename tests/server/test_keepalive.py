"""Pings: the server takes any, and ours tell a frozen server from a busy one."""

import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import psutil
import pytest

import designer
from server.client import Client, ServerError
from tests.server.serving import RIGGED, eventually, serving
from tests.server.support import TIMEOUT_S
from tests.support import example

SETTINGS, PING, GOAWAY, ACK = 4, 6, 7, 1
# As release 0.1.0, which left gRPC's default for a client's pings.
OLDER = f"""
import grpc
real = grpc.aio.server
grpc.aio.server = lambda options: real(options=[o for o in options if o[0] != "grpc.http2.max_ping_strikes"])
{RIGGED}
"""


def pings_answered(address, count=10):
    """In plain HTTP/2 (RFC 9113), without any call."""

    def frame(kind, flags=0, body=b""):
        return len(body).to_bytes(3) + struct.pack("!BBI", kind, flags, 0) + body

    host, port = address.split(":")
    with socket.create_connection((host, port), TIMEOUT_S) as line, line.makefile("rb") as incoming:
        line.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(SETTINGS))
        for n in range(count):
            line.sendall(frame(PING, body=n.to_bytes(8)))
            while True:
                if not (header := incoming.read(9)) or header[3] == GOAWAY:
                    return n
                incoming.read(int.from_bytes(header[:3]))
                if tuple(header[3:5]) == (PING, ACK):
                    break
    return count


def waiting_for(path):
    return designer.parse_case(example("plain") | {"name": f"wait {path}"})


def test_pings_without_a_call_are_all_answered(address):
    assert pings_answered(address) == 10


@pytest.mark.long
def test_a_frozen_server_ends_a_call_and_a_busy_one_of_either_release_does_not(tmp_path):
    """In one test, so that the waits overlap."""
    with (
        ThreadPoolExecutor(5) as threads,
        serving("--workers", 2, program=RIGGED) as busy,
        serving("--workers", 1, program=OLDER) as older,
        serving("--workers", 1, program=RIGGED) as frozen,
    ):
        assert pings_answered(older.address) < 10
        paths = [tmp_path / name for name in ("busy", "older", "frozen", "eager")]
        *healthy, doomed = (
            threads.submit(Client(server.address).run, waiting_for(path))
            for server, path in zip((busy, older, frozen), paths, strict=False)
        )
        eager = Client(busy.address)
        options = {"keepalive_time_ms": 1000, "http2.max_pings_without_data": 0, "enable_http_proxy": 0}
        eager._channel = grpc.insecure_channel(busy.address, [(f"grpc.{k}", v) for k, v in options.items()])
        healthy.append(threads.submit(eager.run, waiting_for(paths[-1])))
        eventually(lambda: all(path.exists() for path in paths))
        # Long enough for four of our client's pings, were it to send them to a healthy server.
        end = time.monotonic() + 145

        psutil.Process(frozen.process.pid).suspend()
        with pytest.raises(ServerError, match="has stopped answering") as caught:
            doomed.result(TIMEOUT_S)
        assert caught.value.code == grpc.StatusCode.UNAVAILABLE
        with pytest.raises(ServerError, match="cannot be reached"):  # frozen before the call
            threads.submit(Client(frozen.address).run, waiting_for("")).result(TIMEOUT_S)

        time.sleep(max(end - time.monotonic(), 0))
        for path in paths:
            path.unlink()
        assert [call.result(TIMEOUT_S).name for call in healthy] == ["wait"] * 3
