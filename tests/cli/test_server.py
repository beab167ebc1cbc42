import json
import re
import socket
import subprocess
import sys

import pytest
import typer

import designer
from designer.cli import main
from designer.cli.app import app
from tests.server.serving import serving
from tests.support import EXAMPLES, ROOT, example, saved

HALT = str(EXAMPLES / "halt.yaml")


@pytest.fixture(scope="module")
def remotely():
    with serving("--workers", 1) as server:
        yield ["--server", server.address]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GRPC_VERBOSITY", "NONE")  # or the command would leave it set
    layout = designer.design(designer.load_case(HALT)).layout.model_dump(mode="json")
    saved(tmp_path, example("halt"), "halt.yaml")
    saved(tmp_path, layout, "layout.yaml")
    saved(tmp_path, {"boards": layout["boards"][::2]}, "sparse.yaml")
    layout["boards"][1]["km"] = 99
    saved(tmp_path, layout, "astray.yaml")
    # The file is valid, and only the study finds that the train cannot brake on the slope.
    steep = example("halt")
    steep["line"]["gradients"][0]["permille"] = -90
    saved(tmp_path, steep, "steep.yaml")


def outcome(arguments, capsys, folder):
    status = main(arguments)
    files = {path.name: path.read_bytes() for path in folder.glob("out.*")}
    for name in files:
        (folder / name).unlink()
    return status, *capsys.readouterr(), files


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("design halt.yaml --verify --blocks -o out.json", 0),
        ("design halt.yaml --keep layout.yaml --json", 0),
        ("check halt.yaml sparse.yaml --junit out.xml -o out.json", 1),
        ("run halt.yaml", 0),
        ("curves halt.yaml ET --at-km 5 --target-kmh 80", 0),
        ("tradeoff halt.yaml --exact-only --budget 34 --workers 2 --csv out.csv -o out.json", 1),
        ("curves halt.yaml EX --json", 2),
        ("tradeoff halt.yaml --budget 1", 2),
        ("run absent.yaml", 2),
    ],
)
def test_the_outcome_is_the_local_one(command, status, remotely, capsys, tmp_path):
    local = outcome(command.split(), capsys, tmp_path)
    assert local[0] == status
    assert outcome(command.split() + remotely, capsys, tmp_path) == local


@pytest.mark.parametrize(
    ("command", "blamed"),
    [
        ("design steep.yaml", "steep"),
        ("check halt.yaml astray.yaml --json", "astray"),
        ("design halt.yaml --keep astray.yaml", "astray"),
    ],
)
def test_what_the_server_finds_gets_its_file_and_line(command, blamed, remotely, capsys, tmp_path):
    remote = outcome(command.split() + remotely, capsys, tmp_path)
    assert re.match(rf"error: {blamed}\.yaml:\d+: ", remote[2])
    assert remote == outcome(command.split(), capsys, tmp_path)


def test_an_unreachable_server_is_one_line(capsys):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        target = f"127.0.0.1:{closed.getsockname()[1]}"
        assert main(["design", HALT, "--json", "--server", target]) == 2
    out, err = capsys.readouterr()
    assert re.fullmatch(rf"error: --server: the server at {target} cannot be reached: .*refused.*\n", err)
    assert [error["source"] for error in json.loads(out)["errors"]] == ["--server"]


def test_a_server_that_says_nothing_is_given_up_at_the_timeout(capsys):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        target = f"127.0.0.1:{silent.getsockname()[1]}"
        assert main(["run", HALT, "--server", target, "--timeout", "0.2"]) == 2
    cause = "did not answer in time: the timeout of 0.2 s has passed"
    assert capsys.readouterr().err == f"error: --server: the server at {target} {cause}\n"


@pytest.mark.parametrize("flag", ["--server", "--timeout"])
def test_the_page_lists_the_commands_that_take_a_server(flag):
    page = (ROOT / "docs" / "client.md").read_text(encoding="utf-8")
    listed = re.findall(
        "`(.+?)`", re.search(r"These commands take `--server HOST:PORT`:(.*?)\.", page, re.S)[1]
    )
    commands = typer.main.get_command(app).commands
    taking = [name for name, command in commands.items() if any(flag in p.opts for p in command.params)]
    assert sorted(listed) == sorted(taking)


def test_a_mistyped_switch_does_not_mean_no_tls(remotely, monkeypatch, capsys):
    monkeypatch.setenv("SIGDESIGN_TLS", "ture")
    assert main(["run", HALT, *remotely]) == 2
    assert capsys.readouterr().err == "error: SIGDESIGN_TLS: should be 1 or 0, not 'ture'\n"


def test_a_local_run_does_not_load_grpc():
    code = f"import sys, designer.cli; print(designer.cli.main(['run', {HALT!r}]), 'grpc' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert done.stdout.endswith("0 False\n")
