"""Starting a process of our own, and talking to it, in one way on Linux, macOS and Windows.

The two exchange bytes over the child's standard input and output, which every system can hand on.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from io import BufferedReader
from typing import IO, cast

STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGBREAK")
"""By name, because only Windows has the last, which is Ctrl-Break."""

_GREETING = b"sigdesign process "
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class Child:
    """`python -m module`, out of the reach of Ctrl-C, which is its parent's to handle."""

    def __init__(self, module: str, *arguments: str, environment: Mapping[str, str] = os.environ) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**environment, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,
            creationflags=_NO_WINDOW,  # on Windows, a hidden console of its own
        )
        assert self.process.stdin
        assert self.process.stdout
        self.outgoing, self.incoming = self.process.stdin, cast(BufferedReader, self.process.stdout)

    def greeted(self) -> int:
        """Wait for it to call `parent`, and give its process id. Raises EOFError if it ends first.

        In a virtual environment on Windows, `process` is only the launcher of that process.
        """
        for line in self.incoming:  # a site's start-up script may have printed something
            if line.startswith(_GREETING):
                return int(line.removeprefix(_GREETING))
        raise EOFError


def parent() -> tuple[IO[bytes], IO[bytes]]:
    """In a `Child`: the streams from and to its parent. What it prints from now on is discarded."""
    for name in STOP_SIGNALS:  # a service manager signals every process
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    fill_closed_streams()
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    discard(0)
    discard(1)
    outgoing.write(b"\n%s%d\n" % (_GREETING, os.getpid()))
    outgoing.flush()
    return incoming, outgoing


def fill_closed_streams() -> None:
    """Or the next file or socket would take a standard stream's number, and get what is printed."""
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(number, True)
    os.close(number)


def discard(stream: int) -> None:
    """Connect a standard stream to nothing."""
    with open(os.devnull, "r+b", buffering=0) as nowhere:
        os.dup2(nowhere.fileno(), stream)
