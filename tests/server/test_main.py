"""The command, as a process of its own."""

import re
import signal
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import pytest

from designer.errors import InputError
from server.generated.run_pb2 import RunRequest
from server.generated.service_pb2_grpc import DesignerServiceStub
from server.listener import Settings
from tests.server.support import TIMEOUT_S, connect, typed
from tests.support import example

COMMAND = Path(sysconfig.get_path("scripts")) / "sigdesign-server"
SLOW_SERVER = """
import sys, time, designer
from server import calls, main

def study(case):
    print("working", flush=True)
    time.sleep({work_s})
    return designer.run(case)

calls.CALLS["Run"] = calls.Call(study, calls.RunResult)
main.GRACE_S = {grace_s}
main.main()
"""


@contextmanager
def serving(*command):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--port", "0"], **pipes) as process:
        try:
            match = re.fullmatch(r"listening on (127\.0\.0\.1:[1-9]\d*)\n", process.stdout.readline())
            assert match
            with connect(match[1]) as channel:
                yield process, DesignerServiceStub(channel)
        finally:
            process.kill()


def failure(*arguments):
    done = subprocess.run([COMMAND, *arguments], capture_output=True, text=True, timeout=TIMEOUT_S)
    assert (done.returncode, done.stdout) == (2, "")
    return done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_it_serves_until_a_signal(number):
    with serving(COMMAND) as (process, stub):
        assert stub.Run(RunRequest(case=typed(example("plain")))).services[0].id == "through"
        process.send_signal(number)
        assert process.communicate(timeout=TIMEOUT_S) == ("", "")
        assert process.returncode == 0


@pytest.mark.parametrize(("work_s", "grace_s", "status"), [(0.5, 30, "OK"), (600, 0.2, "UNAVAILABLE")])
def test_a_running_call_has_the_grace_time_to_finish(work_s, grace_s, status):
    with serving(sys.executable, "-c", SLOW_SERVER.format(work_s=work_s, grace_s=grace_s)) as (process, stub):
        call = stub.Run.future(RunRequest(case=typed(example("plain"))), timeout=TIMEOUT_S)
        assert process.stdout.readline() == "working\n"
        process.terminate()
        assert call.code().name == status
        assert process.wait(TIMEOUT_S) == 0


def test_a_port_in_use(address):
    port = address.rpartition(":")[2]
    assert failure("--port", port) == f"error: cannot listen on {address}: Address already in use\n"


def test_a_port_out_of_range():
    assert "65535" in failure("--port", "70000")


def test_beyond_loopback_takes_a_flag():
    assert Settings().ip().is_loopback
    assert Settings(host="localhost").ip().is_loopback
    assert Settings(host="0.0.0.0", allow_insecure=True).ip().is_unspecified
    with pytest.raises(InputError, match="add --allow-insecure"):
        Settings(host="0.0.0.0").ip()
    with pytest.raises(InputError, match="should be an IP address"):
        Settings(host="not an address").ip()
