import os
import re
import shutil
import subprocess
import sys

import pytest

import designer
from tests.server.support import TIMEOUT_S
from tests.support import EXAMPLES, ROOT, example, saved

FOLDER = ROOT / "docs" / "examples"
needs_node = pytest.mark.skipif(
    not (shutil.which("node") and (FOLDER / "node_modules" / "@grpc").is_dir()),
    reason="node or the example's packages are absent; `make node-example` installs the packages",
)
each_example = pytest.mark.parametrize(
    "command",
    [
        pytest.param([sys.executable, FOLDER / "design.py"], id="python"),
        pytest.param(["node", FOLDER / "design.mjs"], id="node", marks=needs_node),
    ],
)


def ran(*command):
    env = {key: value for key, value in os.environ.items() if not key.lower().endswith("_proxy")}
    return subprocess.run(command, capture_output=True, text=True, env=env, timeout=TIMEOUT_S)


@pytest.mark.parametrize(("language", "name"), [("python", "design.py"), ("js", "design.mjs")])
def test_the_page_shows_the_file(language, name):
    page = (ROOT / "docs" / "client.md").read_text(encoding="utf-8")
    assert re.findall(rf"```{language}\n(.*?)```", page, re.S) == [(FOLDER / name).read_text()]


@each_example
def test_an_example_prints_the_library_s_design(command, address):
    result = designer.design(designer.load_case(EXAMPLES / "halt.yaml"))
    done = ran(*command, address, EXAMPLES / "halt.yaml")
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == [
        f"{len(result.layout.boards)} boards",
        *(f"{s.id}: {s.headway_s:.3f} s, {s.status}" for s in result.scenarios),
    ]


@each_example
def test_an_example_reports_bad_input(command, address, tmp_path):
    data = example("halt")
    data["services"][0]["train"] = "EX"
    done = ran(*command, address, saved(tmp_path, data))
    assert done.returncode == 1
    assert re.search(r"case\.yaml:\d+: services\[0\]\.train: unknown train 'EX'", done.stderr)
