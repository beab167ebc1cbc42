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
Timeout = Annotated[
    float | None,
    typer.Option("--timeout", metavar="SECONDS", help="With --server: give up on a call after this long."),
]
_LONGEST_TIMEOUT_S = 10**7


@contextmanager
def studies_at(address: str | None, timeout_s: float | None = None) -> Iterator["Client"]:
    """A client, or without an address the library, whose functions have the same signatures."""
    if timeout_s is not None and address is None:
        raise refusal((), "limits the wait for a server, so it needs --server", "--timeout")
    if timeout_s is not None and not 0 < timeout_s <= _LONGEST_TIMEOUT_S:
        raise refusal((), f"should be above 0 and at most {_LONGEST_TIMEOUT_S:,} seconds", "--timeout")
    if address is None:
        yield cast("Client", designer)
        return
    # gRPC's own log would add lines to the one that says what failed.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    from server.client import Client, ServerError

    try:
        with Client(
            address,
            timeout_s=timeout_s,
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
