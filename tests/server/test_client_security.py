"""How the client connects: proxies, tokens and TLS."""

import os
import socket
import subprocess
import sys
from unittest.mock import Mock

import grpc
import pytest
import trustme

import designer
from designer.cli import main
from server.client import Client, ServerError
from tests.server.serving import serving
from tests.server.support import TIMEOUT_S
from tests.support import EXAMPLES

HALT = designer.load_case(EXAMPLES / "halt.yaml")


def test_loopback_takes_no_proxy(address, monkeypatch):
    with socket.socket() as proxy:
        proxy.bind(("127.0.0.1", 0))
        for name in ("grpc_proxy", "https_proxy", "http_proxy"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{proxy.getsockname()[1]}")
        for name in ("no_proxy", "no_grpc_proxy"):
            monkeypatch.delenv(name, raising=False)
        with Client(address, timeout_s=TIMEOUT_S) as client:
            assert client.run(HALT) == designer.run(HALT)


@pytest.fixture
def channels(monkeypatch):
    """Stands in for gRPC's channels, so that no address is ever dialled."""
    made = Mock()
    monkeypatch.setattr(grpc, "insecure_channel", made.clear)
    monkeypatch.setattr(grpc, "secure_channel", made.tls)
    return made


@pytest.mark.parametrize("host", ["server.invalid", "localhost.invalid", "192.0.2.1", "[2001:db8::1]"])
def test_a_token_leaves_loopback_in_clear_only_when_allowed(channels, host):
    with pytest.raises(ServerError, match="not sent in clear"):
        Client(f"{host}:50051", token="secret")
    assert not channels.mock_calls
    Client(f"{host}:50051", token="secret", tls=True)
    Client(f"{host}:50051", token="secret", allow_clear_token=True)
    assert [name for name, *_ in channels.mock_calls] == ["tls", "clear"]


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        *((bad, {}, "HOST:PORT") for bad in ("", "localhost", "localhost:70000", "http://localhost:1")),
        ("[::1]:1", {"token": "a\nb"}, "printable ASCII"),
        ("[::1]:1", {"timeout_s": float("nan")}, "number of seconds"),
        ("[::1]:1", {"tls_ca": "absent.pem"}, "absent.pem cannot be read"),
        ("[::1]:1", {"tls_ca": __file__}, "no PEM certificate"),
        ("[::1]:1", {"tls_cert": __file__}, "together"),
        ("[::1]:1", {"tls_cert": __file__, "tls_key": __file__}, "not a PEM certificate"),
    ],
)
def test_bad_settings(channels, target, options, message):
    with pytest.raises(ServerError, match=message):
        Client(target, **options)
    assert not channels.mock_calls


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """A server that wants TLS, a client certificate and a token, and the variables that satisfy it."""
    folder, authority = tmp_path_factory.mktemp("tls"), trustme.CA()
    issued = authority.issue_cert("127.0.0.1")
    ca, cert, key = (str(folder / name) for name in ("ca.pem", "cert.pem", "key.pem"))
    authority.cert_pem.write_to_path(ca)
    issued.cert_chain_pems[0].write_to_path(cert)
    issued.private_key_pem.write_to_path(key)
    flags = ["--workers", 1, "--tls-cert", cert, "--tls-key", key, "--tls-client-ca", ca]
    variables = {"TOKEN": "s3cret", "TLS_CA": ca, "CLIENT_CERT": cert, "CLIENT_KEY": key}
    with serving(*flags, SIGDESIGN_TOKEN="s3cret") as server:
        yield server.address, {f"SIGDESIGN_{name}": value for name, value in variables.items()}


@pytest.mark.long
@pytest.mark.parametrize(
    ("changes", "failure"),
    [
        ({}, None),
        ({"SIGDESIGN_TOKEN": "wrong"}, "needs a valid token"),
        ({"SIGDESIGN_CLIENT_CERT": "", "SIGDESIGN_CLIENT_KEY": ""}, "cannot be reached"),
        ({"SIGDESIGN_TLS_CA": ""}, "cannot be reached"),
    ],
)
def test_a_command_takes_token_and_tls_from_the_environment(guarded, changes, failure):
    address, variables = guarded
    # In a process of its own, where gRPC's log would show.
    done = subprocess.run(
        [sys.executable, "-m", "designer", "run", EXAMPLES / "halt.yaml", "--server", address],
        env=os.environ | variables | changes,
        capture_output=True,
        text=True,
        timeout=TIMEOUT_S,
    )
    assert (done.returncode, done.stderr.count("\n")) == ((2, 1) if failure else (0, 0)), done.stderr
    assert failure in done.stderr if failure else "Running times" in done.stdout


def test_the_system_s_roots(guarded, monkeypatch):
    address, variables = guarded
    system = {"SIGDESIGN_TLS": "1", "SIGDESIGN_TLS_CA": "", "SSL_CERT_FILE": variables["SIGDESIGN_TLS_CA"]}
    for name, value in (variables | system | {"GRPC_VERBOSITY": "NONE"}).items():
        monkeypatch.setenv(name, value)
    assert main(["run", str(EXAMPLES / "halt.yaml"), "--server", address]) == 0
