"""The proto files, and the code generated from them."""

import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.support import EXAMPLES, ROOT

USER_PROGRAM = """
import sys, grpc
from sigdesign.v1 import run_pb2, service_pb2_grpc
from server.generated import run_pb2 as ours

assert ours.RunRequest is not run_pb2.RunRequest
with grpc.insecure_channel(sys.argv[1], options=[("grpc.enable_http_proxy", 0)]) as channel:
    request = run_pb2.RunRequest(case_file={"content": open(sys.argv[2], "rb").read()})
    print(service_pb2_grpc.DesignerServiceStub(channel).Run(request, timeout=60).services[0].id)
"""


def run(*command, cwd=ROOT):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_generated_code_is_current(tmp_path):
    def code(folder):
        return {path.name: path.read_text("utf-8") for path in folder.glob("*.py*")}

    run(sys.executable, "proto/generate.py", tmp_path)
    fresh, committed = code(tmp_path), code(ROOT / "server" / "generated")
    stale = [name for name in fresh | committed if fresh.get(name) != committed.get(name)]
    assert not stale, "run `make proto`"


@pytest.mark.parametrize("check", [["lint"], ["format", "--diff"]], ids=["lint", "format"])
def test_buf_has_no_complaint(check):
    assert run(shutil.which("buf", path=sysconfig.get_path("scripts")), *check, "proto") == ""


def test_a_users_own_stubs_work_beside_ours(tmp_path, address):
    # Their copy is of another version, which one descriptor pool could not hold together with ours.
    proto = shutil.copytree(ROOT / "proto", tmp_path / "proto")
    with (proto / "sigdesign/v1/run.proto").open("a") as file:
        file.write("message Later {}\n")
    outputs = [f"--python_out={tmp_path}", f"--grpc_python_out={tmp_path}"]
    run(sys.executable, "-m", "grpc_tools.protoc", f"-I{proto}", *outputs, *proto.rglob("*.proto"))
    assert (
        run(sys.executable, "-c", USER_PROGRAM, address, EXAMPLES / "plain.yaml", cwd=tmp_path) == "through\n"
    )
