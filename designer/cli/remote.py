"""Where a command's study runs: in this process, or with `--server` on a server."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, cast

import typer

import designer
from designer.errors import refusal

if TYPE_CHECKING:
    from server.client import Client

Server = Annotated[
    str | None, typer.Option("--server", metavar="HOST:PORT", help="Run the study on this sigdesign-server.")
]


@contextmanager
def studies_at(address: str | None) -> Iterator["Client"]:
    """A client, or without an address the library, whose functions have the same signatures."""
    if address is None:
        yield cast("Client", designer)
        return
    # gRPC's own log would add lines to the one that says what failed.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    from server.client import Client, ServerError

    try:
        with Client(
            address,
            token=os.environ.get("SIGDESIGN_TOKEN"),
            tls=_switch("SIGDESIGN_TLS"),
            tls_ca=os.environ.get("SIGDESIGN_TLS_CA"),
            tls_cert=os.environ.get("SIGDESIGN_CLIENT_CERT"),
            tls_key=os.environ.get("SIGDESIGN_CLIENT_KEY"),
            allow_clear_token=_switch("SIGDESIGN_ALLOW_CLEAR_TOKEN"),
        ) as client:
            yield client
    except ServerError as error:
        # With a source of its own it is not blamed on the case file.
        raise refusal((), str(error), "--server") from None


def _switch(name: str) -> bool:
    value = os.environ.get(name, "")
    if value.lower() not in ("", "0", "false", "1", "true"):
        raise refusal((), f"should be 1 or 0, not {value!r}", name)
    return value.lower() in ("1", "true")
