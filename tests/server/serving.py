"""Servers as processes of their own, on loopback."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil
from grpc_health.v1 import health_pb2, health_pb2_grpc

from server.generated.service_pb2_grpc import DesignerServiceStub
from tests.server.support import TIMEOUT_S, connect
from tests.support import ROOT

REAL = "from server.main import main; main()"
RIGGED = "from tests.server.rigged import main; main()"
LINUX = sys.platform == "linux"
# The variables for each way of starting workers.
METHODS = {"spawn": {"SIGDESIGN_START_METHOD": "spawn"}}
if LINUX:
    METHODS["spawn"]["PYTHONPATH"] = str(Path(__file__).with_name("without_unix"))
    METHODS["fork"] = {}


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    channel: object
    errors: Path

    @property
    def stub(self):
        return DesignerServiceStub(self.channel)

    def log(self):
        return [json.loads(line) for line in self.errors.read_text().splitlines() if line.startswith("{")]

    def health(self, service=""):
        request = health_pb2.HealthCheckRequest(service=service)
        reply = health_pb2_grpc.HealthStub(self.channel).Check(request, timeout=TIMEOUT_S)
        return reply.ServingStatus.Name(reply.status)


@contextmanager
def serving(*arguments, program=REAL, **variables):
    environment = {key: value for key, value in os.environ.items() if not key.startswith("SIGDESIGN_")}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        Path(folder, "errors").open("wb") as errors,
        subprocess.Popen(
            [sys.executable, "-c", program, "--port", "0", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            cwd=ROOT,
            env=environment | variables,
            start_new_session=True,
        ) as process,
    ):
        try:
            match = re.fullmatch(r"listening on (127\.0\.0\.1:[1-9]\d*)\n", process.stdout.readline())
            assert match, Path(errors.name).read_text()
            with connect(match[1]) as channel:
                yield Server(process, match[1], channel, Path(errors.name))
        finally:
            process.kill()


def eventually(condition, within_s=TIMEOUT_S):
    """The first true value of `condition`."""
    end = time.monotonic() + within_s
    while not (value := condition()):
        assert time.monotonic() < end, f"not within {within_s} s"
        time.sleep(0.01)
    return value


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
