"""With this folder on PYTHONPATH, sigdesign finds none of what Windows lacks, in any of its processes.

Libraries still find the names: they have their own code for Windows, and here need those for Linux.
"""

import asyncio
import builtins
import os
import selectors
import signal
import socket
import subprocess
import sys

OURS = ("designer", "server", "tests", "__main__")
MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}
SIGNALS = {"SIGABRT", "SIGFPE", "SIGILL", "SIGINT", "SIGSEGV", "SIGTERM", "SIG_DFL", "SIG_IGN"}
NAMES = {
    os: "fork forkpty killpg setsid setpgid getpgid getuid geteuid nice wait wait3 wait4 waitid set_blocking "
    "WNOHANG mkfifo pipe2 register_at_fork sched_getaffinity sysconf uname fchmod chown O_NONBLOCK",
    signal: "alarm pause setitimer siginterrupt pthread_kill pthread_sigmask sigwait "
    + " ".join(name for name in vars(signal) if name.startswith("SIG") and name not in SIGNALS),
    socket: "AF_UNIX SCM_RIGHTS SO_REUSEPORT send_fds recv_fds",
    selectors: "PollSelector EpollSelector",
}


def asked_by_us():
    return sys._getframe(2).f_globals.get("__name__", "").partition(".")[0] in OURS


def hide(module, names):
    hidden = {name: vars(module).pop(name) for name in names if name in vars(module)}

    def find(name):
        if name not in hidden or asked_by_us():
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return hidden[name]

    module.__getattr__ = find


def importing(name, *arguments, real=builtins.__import__, **keywords):
    if name in MODULES and asked_by_us():
        raise ModuleNotFoundError(f"No module named {name!r}")
    return real(name, *arguments, **keywords)


def socketpair():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        near = socket.create_connection(listener.getsockname())
        return listener.accept()[0], near


def popen(self, *arguments, real=subprocess.Popen.__init__, start_new_session=False, **keywords):
    """Windows passes over `start_new_session`, and refuses these."""
    assert not {"pass_fds", "preexec_fn", "process_group"} & set(keywords)
    real(self, *arguments, **keywords)


def not_implemented(*_):
    raise NotImplementedError


signal.SIGBREAK = signal.SIGQUIT  # stands in for Ctrl-Break
selectors.DefaultSelector = selectors.SelectSelector
socket.socketpair, subprocess.Popen.__init__, builtins.__import__ = socketpair, popen, importing
socket.socket.sendmsg = socket.socket.recvmsg = not_implemented
asyncio.SelectorEventLoop.add_signal_handler = asyncio.SelectorEventLoop.connect_read_pipe = not_implemented
for module, names in NAMES.items():
    hide(module, names.split())
