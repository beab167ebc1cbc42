"""The flags of `sigdesign-server`, and serving until it is told to stop."""

import asyncio
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from designer.errors import InputError, refusal
from designer.limits import ENVIRONMENT, Limits
from server.console import on_stop_signals, say
from server.listener import listening
from server.security import load_tls, load_token
from server.settings import TOKEN_VARIABLE, Settings, StartMethod, study_settings

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

_LAST_TASKS_S = 2
_LOOK_S = 0.1


def _option(flag: str, text: str, **more: Any) -> Any:
    return typer.Option(f"--{flag}", envvar=f"SIGDESIGN_{flag.upper().replace('-', '_')}", help=text, **more)


@app.command()
def serve(
    port: Annotated[int, _option("port", "0 picks a free port.", min=0, max=65535)] = Settings.port,
    host: Annotated[str, _option("host", "The IP address to listen on.")] = Settings.host,
    workers: Annotated[
        int, _option("workers", "Studies that run at once.", min=1, max=128)
    ] = Settings.workers,
    queue: Annotated[int, _option("queue", "Calls that may wait for a worker.", min=0)] = Settings.queue,
    max_call_s: Annotated[
        float, _option("max-call-s", "The longest that a study runs.")
    ] = Settings.max_call_s,
    max_stall_s: Annotated[
        float, _option("max-stall-s", "The longest that a client takes over one message.")
    ] = Settings.max_stall_s,
    grace_s: Annotated[
        float, _option("grace-s", "For calls to finish after Ctrl-C or SIGTERM.")
    ] = Settings.grace_s,
    worker_memory_mb: Annotated[
        int, _option("worker-memory-mb", "The most memory for one worker.", min=512, max=2**30)
    ] = Settings.worker_memory_mb,
    limit: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=N", help=f"Change a limit on input or effort, on top of {ENVIRONMENT}."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        _option("set", "A setting of a study that no request can make.", metavar="NAME=VALUE"),
    ] = None,
    tls_cert: Annotated[Path | None, _option("tls-cert", "The server's certificate chain, in PEM.")] = None,
    tls_key: Annotated[Path | None, _option("tls-key", "Its private key, in PEM.")] = None,
    tls_client_ca: Annotated[
        Path | None, _option("tls-client-ca", "Require client certificates from these authorities.")
    ] = None,
    token_file: Annotated[
        Path | None, _option("token-file", f"Require this bearer token, or else that in {TOKEN_VARIABLE}.")
    ] = None,
    allow_insecure: Annotated[
        bool, _option("allow-insecure", "Serve beyond loopback without TLS or without authentication.")
    ] = False,
    start_method: Annotated[
        str, _option("start-method", "How workers start: spawn, or on Linux fork.", metavar="fork|spawn")
    ] = Settings.start_method,
) -> None:
    """Serve sigdesign.v1.DesignerService over gRPC."""
    try:
        settings = Settings(
            host=host,
            port=port,
            allow_insecure=allow_insecure,
            tls=load_tls(tls_cert, tls_key, tls_client_ca),
            token=load_token(token_file, os.environ.get(TOKEN_VARIABLE)),
            workers=workers,
            start_method=_start_method(start_method),
            queue=queue,
            max_call_s=_seconds("--max-call-s", max_call_s, least=0.001),
            max_stall_s=_seconds("--max-stall-s", max_stall_s, least=0.001),
            grace_s=_seconds("--grace-s", grace_s, least=0),
            worker_memory_mb=worker_memory_mb,
            limits=Limits().changed([os.environ.get(ENVIRONMENT, ""), *(limit or ())]),
            studies=study_settings(assignments or ()),
        )
        # The same loop on every system: Windows' default one cannot wait for a socket without reading it.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(_until_signal(settings))
    except InputError as error:
        say(f"error: {error}", err=True)
        raise typer.Exit(2) from None


def _seconds(flag: str, value: float, least: float) -> float:
    # typer's own range lets NaN through.
    if not least <= value <= 1e7:
        raise refusal((), f"{flag} should be from {least:g} to 10,000,000, not {value:g}")
    return value


def _start_method(name: str) -> StartMethod:
    if name == "spawn":
        return "spawn"
    if name == "fork" and sys.platform == "linux":
        return "fork"
    raise refusal((), f"--start-method should be spawn, or on Linux fork, not {name!r}")


async def _until_signal(settings: Settings) -> None:
    async def run() -> None:
        async with listening(settings) as address:
            say(f"listening on {address}")
            await asyncio.Event().wait()

    serving, signals = asyncio.create_task(run()), list[int]()
    # A second signal must not cut the grace time short.
    with on_stop_signals(signals.append):
        while not (signals or serving.done()):
            await asyncio.wait([serving], timeout=_LOOK_S)  # on Windows no signal wakes the loop
        serving.cancel()
        # Ctrl-C also ends a worker in its first moment, which is then no failure to start.
        with suppress(asyncio.CancelledError, *[InputError] * bool(signals)):
            await serving
        # gRPC prints a traceback for each of its own tasks that the closing loop has to cancel.
        if rest := asyncio.all_tasks() - {asyncio.current_task()}:
            await asyncio.wait(rest, timeout=_LAST_TASKS_S)
