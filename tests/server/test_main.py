"""The command: its settings and its log."""

import os
import signal
import socket
import subprocess
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import grpc
import psutil
import pytest
from typer.testing import CliRunner

from server.generated.run_pb2 import RunRequest
from server.generated.service_pb2_grpc import DesignerServiceStub
from server.main import app
from tests.server.serving import LINUX, METHODS, eventually, gone, serving
from tests.server.support import TIMEOUT_S, connect, failed, refused, typed
from tests.support import example

COMMAND = Path(sysconfig.get_path("scripts")) / "sigdesign-server"
on_linux = pytest.mark.skipif(not LINUX, reason="needs /dev/full, or a process's memory map")


def test_it_serves_within_its_limits_and_logs_each_call_until_a_signal():
    good, long = RunRequest(case=typed(example("plain"))), RunRequest(case=typed(example("plain")))
    long.case.line.tracks[0].to_km = long.case.line.speed_limits[0].to_km = 40
    with serving("--limit", "line_km=30", SIGDESIGN_LIMITS="line_km=5,file_bytes=5000") as server:
        reply = server.stub.Run(good)
        assert "limit line_km of 30" in refused(server.stub.Run, long)
        large = failed(server.stub.Run, RunRequest(case_file={"content": b" " * 6000}))
        assert large.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
        assert "limit file_bytes of 5,000" in large.details()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(TIMEOUT_S) == 0
        first, *rest = server.log()
        assert len(server.errors.read_text().splitlines()) == 3
    assert [line["status"] for line in rest] == ["INVALID_ARGUMENT", "RESOURCE_EXHAUSTED"]
    assert {tuple(line) for line in rest} == {tuple(first)}
    assert first.pop("peer").startswith("ipv4:127.0.0.1:")
    assert first.pop("duration_ms") > 0
    assert first.pop("time").endswith("+00:00")
    sizes = {"request_bytes": good.ByteSize(), "reply_bytes": reply.ByteSize()}
    assert first == {"method": "Run", "status": "OK", **sizes}


def test_a_port_in_use(address):
    command = [COMMAND, "--port", address.rpartition(":")[2]]
    done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_S)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == f"error: cannot listen on {address}: Address already in use\n"


@contextmanager
def started(arguments, **variables):
    """As from a shell, which can close or redirect its streams."""
    with subprocess.Popen(
        ["sh", "-c", f'exec "$0" {arguments}', COMMAND],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | variables,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@on_linux
@pytest.mark.parametrize("moment", ["loading", pytest.param("warming", marks=pytest.mark.long)])
def test_ctrl_c_during_the_start(method, moment):
    with started("--port 0", **METHODS[method]) as process:
        watched = psutil.Process(process.pid)
        if moment == "loading":
            eventually(lambda: any("pydantic_core" in part.path for part in watched.memory_maps()))
        family = eventually(watched.children) if moment == "warming" else []
        os.killpg(process.pid, signal.SIGINT)
        out, errors = process.communicate(timeout=TIMEOUT_S)
        assert (process.returncode, out) == (0, b"")
        # Standing in for Windows, a child has no console of its own, and hears Ctrl-C while Python starts.
        assert errors == b"" or ((method, moment) == ("spawn", "warming") and b"server/main.py" not in errors)
        assert all(gone(member.pid) for member in family)


@on_linux
@pytest.mark.long
@pytest.mark.parametrize("streams", ["<&- >&- 2>&-", ">/dev/full 2>/dev/full"])
def test_it_serves_with_streams_that_are_closed_or_full(method, streams):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with (
        started(f"--port {port} --workers 1 {streams}", **METHODS[method]) as process,
        connect(f"127.0.0.1:{port}") as channel,
    ):
        request = RunRequest(case=typed(example("plain")))
        for _ in range(3):
            assert DesignerServiceStub(channel).Run(request, timeout=TIMEOUT_S, wait_for_ready=True).services
        process.terminate()
        assert process.wait(TIMEOUT_S) == 0


@on_linux
@pytest.mark.long
@pytest.mark.parametrize(
    ("arguments", "errors"),
    [
        ("--help >/dev/full", b"error: No space left on device\n"),
        ("--port x 2>/dev/full", b""),
        ("--grace-s nan 2>/dev/full", b""),
        ("--grace-s nan 2>&-", b""),
    ],
)
def test_what_cannot_be_printed_ends_with_status_2(arguments, errors):
    with started(arguments) as process:
        assert (*process.communicate(timeout=TIMEOUT_S), process.returncode) == (b"", errors, 2)


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("port", "70000", "65535"),
        ("host", "not an address", "should be an IP address"),
        ("workers", "0", "--workers"),
        ("start-method", "thread", "--start-method should be spawn"),
        ("grace-s", "nan", "--grace-s should be"),
        ("max-call-s", "0", "--max-call-s should be"),
        ("limit", "line_kn=3", "did you mean 'line_km'"),
        ("set", "colour=red", "unknown setting 'colour'"),
        ("token-file", "absent", "cannot be read"),
        ("tls-cert", "absent", "both --tls-cert and --tls-key"),
    ],
)
def test_a_bad_setting_as_a_flag_or_a_variable(flag, value, cause):
    variable = "SIGDESIGN_" + {"limit": "limits"}.get(flag, flag).upper().replace("-", "_")
    for how in [{"args": [f"--{flag}", value]}, {"env": {variable: value}}]:
        result = CliRunner().invoke(app, **how)
        assert (result.exit_code, cause in result.output) == (2, True), result.output
