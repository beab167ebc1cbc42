"""The `sigdesign-server` command. It loads little, so that it is ready for Ctrl-C at once."""

import os
from typing import Any

from designer.processes import fill_closed_streams
from server.console import on_stop_signals, say


def main() -> None:
    # Until it serves there is nothing to finish, and an import may turn KeyboardInterrupt into any error.
    with on_stop_signals(lambda _: os._exit(0)):
        fill_closed_streams()
        from server.command import app

        try:
            app()
        except OSError as error:  # typer could not print its help or a usage error
            say(f"error: {error.strerror or error}", err=True)
            raise SystemExit(2) from None
        finally:
            say("", end="")
            say("", end="", err=True)


def __getattr__(name: str) -> Any:
    if name not in ("app", "serve"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from server import command

    return getattr(command, name)
