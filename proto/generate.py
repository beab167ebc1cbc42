"""Writes server/generated from the proto files, or the folder given as the argument."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory

PROTO = Path(__file__).resolve().parent
PACKAGE = '''"""Generated from proto/ by `make proto`. Do not edit."""

from google.protobuf.descriptor_pool import DescriptorPool

POOL = DescriptorPool()
'''
# protoc's code claims the package `sigdesign.v1` and the default descriptor pool. Both are left to the
# stubs that users generate, which may be of another version and live in the same process.
REWRITES = {
    r"\bfrom sigdesign\.v1 import": "from server.generated import",
    r"(?<!/)\bsigdesign\.v1\.(\w+_pb2)": r"server.generated.\1",
    r"from google\.protobuf import descriptor_pool as _descriptor_pool": "from server.generated import POOL",
    r"_descriptor_pool\.Default\(\)": "POOL",
}


def generated_files() -> dict[str, str]:
    sources = sorted(path.relative_to(PROTO).as_posix() for path in PROTO.glob("sigdesign/v1/*.proto"))
    plugins = {**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ.get("PATH", "")}
    with TemporaryDirectory() as out:
        for arguments in (
            [f"--python_out={out}", f"--mypy_out=quiet:{out}", *sources],
            [f"--grpc_python_out={out}", f"--mypy_grpc_out=quiet:{out}", "sigdesign/v1/service.proto"],
        ):
            command = [sys.executable, "-m", "grpc_tools.protoc", "-I.", *arguments]
            if status := subprocess.run(command, cwd=PROTO, env=plugins).returncode:
                sys.exit(status)
        files = {path.name: _moved(path.read_text("utf-8")) for path in Path(out).glob("sigdesign/v1/*")}
    return {"__init__.py": PACKAGE, **files}


def _moved(code: str) -> str:
    for pattern, replacement in REWRITES.items():
        code = re.sub(pattern, replacement, code)
    return code


def write(folder: Path) -> None:
    files = generated_files()
    folder.mkdir(exist_ok=True)
    for path in folder.glob("*.py*"):
        if path.name not in files:
            path.unlink()
    for name, code in files.items():
        (folder / name).write_text(code, "utf-8", newline="\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]) if sys.argv[1:] else PROTO.parent / "server" / "generated")
