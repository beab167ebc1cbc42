"""The `sigdesign-server` command."""

import logging
import os
import signal
from queue import SimpleQueue
from typing import Annotated

import typer

from designer.errors import InputError
from server.listener import Settings, listen

GRACE_S = 10

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free port.")] = Settings.port,
    host: Annotated[str, typer.Option(help="The IP address to listen on.")] = Settings.host,
    allow_insecure: Annotated[
        bool, typer.Option("--allow-insecure", help="Serve beyond loopback, to anyone and in plain text.")
    ] = False,
) -> None:
    """Serve sigdesign.v1.DesignerService over gRPC."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    # Unlike Event.set, SimpleQueue.put is safe in a signal handler.
    signals: SimpleQueue[int] = SimpleQueue()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.put(received))
    try:
        server, address = listen(Settings(host, port, allow_insecure))
    except InputError as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(2) from None
    typer.echo(f"listening on {address}")
    signals.get()
    server.stop(GRACE_S).wait()
    # A thread cannot be stopped, and a normal exit would wait for a study whose call has ended.
    os._exit(0)


def main() -> None:
    app()
