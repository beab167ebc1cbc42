"""The command: its settings and its log."""

import signal
import subprocess
import sysconfig
from pathlib import Path

import grpc
import pytest
from typer.testing import CliRunner

from server.generated.run_pb2 import RunRequest
from server.main import app
from tests.server.serving import serving
from tests.server.support import TIMEOUT_S, failed, refused, typed
from tests.support import example

COMMAND = Path(sysconfig.get_path("scripts")) / "sigdesign-server"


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


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("port", "70000", "65535"),
        ("host", "not an address", "should be an IP address"),
        ("workers", "0", "--workers"),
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
