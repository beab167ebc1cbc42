"""Status 1 means "not compliant" and nothing else, and no ending is a traceback."""

import os
import subprocess
import sys

import pytest

import designer.design_study
from designer.cli import main
from tests.support import EXAMPLES, ROOT

PLAIN = str(EXAMPLES / "plain.yaml")
unix = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full and terminals of Unix")


def command(*arguments, before="", **streams):
    code = f"{before}\nfrom designer.cli import main\nraise SystemExit(main())"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-c", code, *arguments], text=True, cwd=ROOT, **streams)


@unix
@pytest.mark.parametrize(
    "arguments", [["design", PLAIN], ["run", PLAIN, "--json"], ["example", "a-line"], ["--help"]]
)
def test_a_full_disk(arguments):
    with open("/dev/full", "w") as full:
        done = command(*arguments, stdout=full)
    assert (done.returncode, done.stderr) == (
        2,
        "error: standard output cannot be written: No space left on device\n",
    )


@unix
def test_a_full_standard_error_leaves_the_status():
    with open("/dev/full", "w") as full:
        assert command("design", "absent.yaml", stderr=full).returncode == 2


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_quiet_and_the_file_is_still_written(flags, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = command("design", PLAIN, "-o", str(tmp_path / "out.json"), *flags, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")
    assert designer.load_layout(tmp_path / "out.json").boards


PRESS = """
import signal, sys, time
class Presser:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            {press}
sys.meta_path.insert(0, Finder())
"""
DISGUISED = """try: signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt: raise ImportError('initialization failed')"""


@pytest.mark.parametrize(
    ("module", "press"),
    [
        ("typer", "signal.raise_signal(signal.SIGINT)"),
        ("numpy", "signal.raise_signal(signal.SIGINT)"),
        ("numpy", DISGUISED),
        ("typer", "Presser(); time.sleep(5)"),
    ],
    ids=["start-up", "study", "as another error", "in a callback"],
)
def test_ctrl_c(module, press):
    done = command("design", PLAIN, before=PRESS.format(module=module, press=press))
    assert (done.returncode, done.stderr.strip(), done.stdout) == (130, "Interrupted.", "")


@pytest.mark.parametrize(
    ("error", "said"),
    [
        (MemoryError(), "ran out of memory"),
        (OSError(28, "No space left on device"), "a working file: No space left on device"),
        (ZeroDivisionError("x"), "gives no result (ZeroDivisionError: x)"),
    ],
)
def test_a_failure_of_ours_is_not_a_verdict(error, said, monkeypatch, capsys):
    def place(*_, **__):
        raise error

    monkeypatch.setattr(designer.design_study, "place", place)
    monkeypatch.delenv("SIGDESIGN_TRACEBACK")
    assert main(["design", PLAIN]) == 3
    out, err = capsys.readouterr()
    assert said in err
    assert (out, err.count("\n")) == ("", 1)
    monkeypatch.setenv("SIGDESIGN_TRACEBACK", "1")
    assert main(["design", PLAIN]) == 3
    assert "Traceback" in capsys.readouterr().err


SLOW = """
import time, designer.cli.progress as progress, designer.design_study as study
place = study.place
def slowly(*arguments, **options):
    while not progress._line._bar:
        time.sleep(0.05)
    time.sleep(0.5)
    return place(*arguments, **options)
study.place = slowly
"""


@unix
def test_slow_work_shows_progress_at_a_terminal_and_leaves_the_json_alone(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = os.openpty()
    done = command("design", PLAIN, "--json", before=SLOW, stderr=terminal)
    assert "calculating" in os.read(screen, 65536).decode()
    assert done.stdout == command("design", PLAIN, "--json").stdout
    os.close(screen)
    os.close(terminal)


BUSY = """
import sys, threading, designer.design_study as study
loading, place = threading.Event(), study.place
class Finder:
    def find_spec(self, name, *_):
        if name == "rich.progress":
            print("[loading the bar]", file=sys.stderr)
            loading.set()
sys.meta_path.insert(0, Finder())
study.place = lambda *arguments, **options: loading.wait() and place(*arguments, **options)
"""


@unix
def test_progress_does_not_wait_for_its_bar_to_load():
    screen, terminal = os.openpty()
    assert command("design", PLAIN, "--json", before=BUSY, stderr=terminal).returncode == 0
    assert " ...\r[loading the bar]" in os.read(screen, 65536).decode()
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize(
    ("flags", "cause"), [([], "needs --server"), (["--server", "localhost:1"], "above 0")]
)
def test_a_timeout_that_makes_no_sense(flags, cause, capsys):
    assert main(["design", PLAIN, "--timeout", "0", *flags]) == 2
    assert cause in capsys.readouterr().err
